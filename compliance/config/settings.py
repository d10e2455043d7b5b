"""One set of settings for both ways of running. docs/operating.md lists the variables."""

from pathlib import Path

import environ

from compliance.config import data_folder

env = environ.Env()

DATA_FOLDER = data_folder.path()
# A wheel holds the templates and static files beside this module, a checkout at its root.
_here = Path(__file__).resolve().parent
_assets = _here if (_here / "templates").is_dir() else _here.parent.parent

DEBUG = False
SECRET_KEY = env.str("SECRET_KEY", default="") or data_folder.secret_key()
BASE_URL = env.str("BASE_URL", default="http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=["127.0.0.1", "localhost", "[::1]"])
CSRF_TRUSTED_ORIGINS = [BASE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = BASE_URL.startswith("https://")

INSTALLED_APPS = [
    "compliance.config",
    "compliance.tenancy",
    "compliance.history",
    "compliance.jobs",
    "compliance.records",
    "compliance.accounts",
    "compliance.imports",
    "compliance.audit",
    "compliance.plant",
    "compliance.obligations",
    "compliance.batch_vents",
    "compliance.control",
    "compliance.monitoring",
    "compliance.continuous_vents",
    "compliance.averaging",
    "compliance.epoxy",
    "compliance.pvc",
    "compliance.operations",
    "reports",
    "demo",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "compliance.records.rest.protocol.require_length",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "compliance.accounts.access.TenantMiddleware",
]
ROOT_URLCONF = "compliance.config.urls"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["compliance.records.templatetags.ventbook"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "compliance.records.menu.navigation",
            ],
        },
    }
]
FORM_RENDERER = "compliance.records.widgets.Renderer"
FILTERS_EMPTY_CHOICE_LABEL = ""
DJANGO_TABLES2_TEMPLATE = "records/table.html"
STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True  # So that no installation needs a collectstatic step.
MEDIA_ROOT = DATA_FOLDER / "files"

if env.str("DATABASE_URL", default=""):
    DATABASES = {"default": env.db_url("DATABASE_URL") | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {
        "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / "ventbook.sqlite3"}
    }
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    DATABASES["default"]["OPTIONS"] = {
        # With the default cache of 2 MB, a large import writes the same index pages again and again.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-65536",
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

if _redis := env.str("REDIS_URL", default=""):
    CELERY_BROKER_URL = _redis
    CACHES = {"default": {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": _redis}}
else:
    CELERY_BROKER_URL = "filesystem://localhost//"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DATA_FOLDER / "broker"),
        "data_folder_out": str(DATA_FOLDER / "broker"),
        "control_folder": str(DATA_FOLDER / "broker" / "control"),
        "polling_interval": 0.1,
    }
    _cache = "django.core.cache.backends.filebased.FileBasedCache"
    CACHES = {"default": {"BACKEND": _cache, "LOCATION": str(DATA_FOLDER / "cache")}}
# The job table is the durable queue. A message only wakes a worker, so losing one costs a delay.
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_FOLDER / "beat")
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "jobs.sweep", "schedule": 30, "options": {"expires": 30}},
    "tick": {"task": "jobs.tick", "schedule": 300, "options": {"expires": 300}},
}

if env.str("EMAIL_URL", default=""):
    globals().update(env.email_url("EMAIL_URL"))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_FOLDER / "mail"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("EMAIL_FROM", default="ventbook@localhost")

AUTH_USER_MODEL = "tenancy.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "compliance.accounts.sign_in.Adapter"
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Ventbook] "
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None

API_REQUESTS_PER_MINUTE = env.int("API_REQUESTS_PER_MINUTE", default=1000)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "compliance.accounts.access.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["compliance.accounts.access.IsMember"],
    "DEFAULT_PARSER_CLASSES": ["compliance.records.rest.protocol.JSONParser"],
    "DEFAULT_THROTTLE_CLASSES": ["compliance.records.rest.protocol.RateLimit"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "compliance.records.rest.protocol.OneFormat",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "compliance.records.pagination.Pages",
    "DEFAULT_SCHEMA_CLASS": "compliance.records.rest.schema.AutoSchema",
    "EXCEPTION_HANDLER": "compliance.records.rest.errors.exception_handler",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Ventbook",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "POSTPROCESSING_HOOKS": [],  # Choices stay with their fields: many records have a `role` or a `type`.
}

TIME_ZONE = "UTC"
USE_I18N = False
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"level": "ERROR"}},
}
