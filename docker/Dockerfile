# From the repository's root: docker build -f docker/Dockerfile -t ventbook .
FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/ventbook
COPY . /source
# Any value installs the slower build of Polars that needs no AVX2.
ARG OLD_PROCESSOR=
RUN /opt/ventbook/bin/pip install --no-cache-dir --constraint /source/requirements.lock /source \
    "polars${OLD_PROCESSOR:+[rtcompat]}"

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation fonts-dejavu-core \
        fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home ventbook \
    && install --directory --owner ventbook --group ventbook --mode 700 /data
COPY --from=build /opt/ventbook /opt/ventbook
ENV PATH=/opt/ventbook/bin:$PATH PYTHONUNBUFFERED=1 VENTBOOK_DATA=/data
USER 10001:10001
WORKDIR /home/ventbook
VOLUME /data
EXPOSE 8000
CMD ["gunicorn", "--config=python:compliance.config.web_server", "--bind=0.0.0.0:8000"]
