from django.core.wsgi import get_wsgi_application

from compliance.config import cli

cli.prepare()

application = get_wsgi_application()
