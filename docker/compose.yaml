# docs/deploying.md explains this file. tests/operations/test_deployment.py runs its commands as plain processes.
name: ventbook

x-ventbook: &ventbook
  image: ventbook
  pull_policy: never
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 2m
  volumes: ["data:/data", "${CA_FILE:-/dev/null}:/etc/ventbook/authority.pem:ro"]
  env_file: .env
  environment:
    BASE_URL: ${BASE_URL:?Set BASE_URL in docker/.env}
    SECRET_KEY: ${SECRET_KEY:?Set SECRET_KEY in docker/.env}
    EMAIL_URL: ${EMAIL_URL:?Set EMAIL_URL in docker/.env}
    CA_FILE: ${CA_FILE:+/etc/ventbook/authority.pem}
    DATABASE_URL: ${DATABASE_URL:-postgres://ventbook:${DATABASE_PASSWORD}@postgres/ventbook}
    POSTGRES_PASSWORD: ""  # The superuser's is in .env too, and Ventbook must not have it.
    REDIS_URL: ${REDIS_URL:-redis://redis:6379/0}
    LOG_FORMAT: ${LOG_FORMAT:-json}
    LOG_LEVEL: ${LOG_LEVEL:-info}
  depends_on:
    migrate: {condition: service_completed_successfully}
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

x-checked: &checked
  interval: 1m
  timeout: 30s
  start_period: 1m

services:
  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}
      VENTBOOK_ROLE: ventbook
      VENTBOOK_PASSWORD: ${DATABASE_PASSWORD:?Set DATABASE_PASSWORD in docker/.env}
    volumes:
      - postgres:/var/lib/postgresql/data
    configs:
      - {source: create-role, target: /docker-entrypoint-initdb.d/create-role.sql}
    healthcheck:
      # Over TCP, which the image opens only when it has finished setting up.
      test: [CMD, pg_isready, --quiet, --host=127.0.0.1]
      interval: 5s
      retries: 24

  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    command: [redis-server, --save, ""]  # Jobs are rows in the database, so Redis need keep nothing.
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  migrate:
    <<: *ventbook
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args: {OLD_PROCESSOR: "${OLD_PROCESSOR:-}"}
    pull_policy: build
    command: [ventbook, migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *ventbook
    command: [gunicorn, "--config=python:compliance.config.web_server", "--bind=0.0.0.0:8000", --workers=2]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz')"]

  calculations:
    <<: *ventbook
    command: [celery, --quiet, --app=compliance.config.celery, worker, --queues=calculations, --concurrency=2]
    healthcheck:
      <<: *checked
      test: [CMD, ventbook, health, calculations]

  documents:
    <<: *ventbook
    command: [celery, --quiet, --app=compliance.config.celery, worker, --queues=documents, --concurrency=2]
    healthcheck:
      <<: *checked
      test: [CMD, ventbook, health, documents]

  beat:
    <<: *ventbook
    command: [celery, --quiet, --app=compliance.config.celery, beat]
    healthcheck:
      <<: *checked
      test: [CMD, ventbook, health, scheduler]

configs:
  # Not a mounted file, which PostgreSQL's user could not read from a checkout made under a strict umask.
  create-role:
    content: |
      -- Run once, by PostgreSQL's image. A superuser would be exempt from row-level security.
      \getenv role VENTBOOK_ROLE
      \getenv password VENTBOOK_PASSWORD
      CREATE ROLE :"role" LOGIN NOSUPERUSER NOBYPASSRLS PASSWORD :'password';
      CREATE DATABASE :"role" OWNER :"role" ENCODING 'UTF8' TEMPLATE template0;

volumes:
  data:
  postgres:
