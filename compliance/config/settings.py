"""One set of settings for both ways of running. docs/settings.md lists the variables."""

import gc
import os
import ssl
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from environ import Env

from compliance.config import data_folder
from compliance.config import environment as env

# Here, where every process passes. At Python's own threshold, importing 110,000 batches takes 44 s of CPU
# instead of 32 s, and nobody else in the organization can save meanwhile.
gc.set_threshold(100_000)

DATA_FOLDER = data_folder.path()
# A wheel holds the templates and static files beside this module, a checkout at its root.
_here = Path(__file__).resolve().parent
_assets = _here if (_here / "templates").is_dir() else _here.parent.parent

DEBUG = False
SECRET_KEY = env.text("SECRET_KEY") or data_folder.secret_key()
_base_url = env.url("BASE_URL", "https://ventbook.example.com", ("http", "https"))
BASE_URL = _base_url.rstrip("/") or "http://127.0.0.1:8000"
ALLOWED_HOSTS = env.text("ALLOWED_HOSTS").replace(",", " ").split() or [
    "127.0.0.1",
    "localhost",
    "[::1]",
    urlsplit(BASE_URL).hostname or "",
]
CSRF_TRUSTED_ORIGINS = [BASE_URL]

_tls = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = BASE_URL.startswith("https://")
ALLAUTH_TRUSTED_PROXY_COUNT = env.number("PROXY_COUNT", default=int(_tls), least=0)
if _tls:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

REGULATIONS = ["rules.jjj.JJJ", "rules.w.W", "rules.pvc.PVC", "rules.part65.PART_65"]
"""The rules that a source can be under. The first is the default."""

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
    "compliance.results",
    "compliance.batch_vents",
    "compliance.control",
    "compliance.monitoring",
    "compliance.continuous_vents",
    "compliance.averaging",
    "compliance.points",
    "compliance.epoxy",
    "compliance.pvc",
    "compliance.emissions",
    "compliance.permits",
    "compliance.deviations",
    "compliance.report_items",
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
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "compliance.operations.health.middleware",
    "compliance.config.logs.middleware",
    "compliance.config.content_policy.middleware",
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
    "compliance.accounts.idle.IdleMiddleware",
    "compliance.accounts.access.TenantMiddleware",
    "compliance.accounts.repeated_forms.RepeatedFormMiddleware",
]
ROOT_URLCONF = "compliance.config.urls"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "compliance.records.templatetags.ventbook",
                "compliance.records.templatetags.tables",
                "compliance.accounts.templatetags.forms",
            ],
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
STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True  # So that no installation needs a collectstatic step.

MEDIA_ROOT = DATA_FOLDER / "files"
STORAGES: dict[str, dict[str, Any]] = {
    "default": {"BACKEND": "compliance.config.storage.DurableStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if _bucket := env.text("S3_BUCKET"):
    STORAGES["default"] = {
        "BACKEND": "storages.backends.s3.S3Storage",
        "OPTIONS": {
            "bucket_name": _bucket,
            "location": env.text("S3_PREFIX"),
            "endpoint_url": env.text("S3_ENDPOINT_URL") or None,
            "max_memory_size": 2**24,
        },
    }
    if env.text("S3_ENDPOINT_URL"):
        # Many stores but Amazon's refuse boto3's checksums. Each file is checked by its SHA-256 anyway.
        os.environ.setdefault("AWS_REQUEST_CHECKSUM_CALCULATION", "when_required")
        os.environ.setdefault("AWS_RESPONSE_CHECKSUM_VALIDATION", "when_required")

LOCK_WAIT_SECONDS = env.number("LOCK_WAIT_SECONDS", default=60, least=0)
if _database := env.url("DATABASE_URL", "postgres://ventbook:password@localhost/ventbook", Env.DB_SCHEMES):
    DATABASES = {"default": Env.db_url_config(_database) | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {
        "default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / "ventbook.sqlite3"}
    }
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    DATABASES["default"]["OPTIONS"] = {
        # With the default cache of 2 MB, a large import writes the same index pages again and again.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-65536",
        "cached_statements": 1000,
        "transaction_mode": "IMMEDIATE",
        "timeout": LOCK_WAIT_SECONDS,
    }
else:
    DATABASES["default"]["OPTIONS"] = {"connect_timeout": 10} | DATABASES["default"].get("OPTIONS", {})
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

if _redis := env.url("REDIS_URL", "redis://localhost:6379/0", ("redis", "rediss")):
    CELERY_BROKER_URL = _redis
    if _redis.startswith("rediss:"):  # Left alone, Celery accepts any certificate.
        CELERY_BROKER_USE_SSL = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    _patience = {"socket_connect_timeout": 2, "socket_timeout": 5}
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"max_retries": 0, **_patience}
    _cache = {"BACKEND": "compliance.config.cache.FallbackCache", "LOCATION": _redis, "OPTIONS": _patience}
else:
    CELERY_BROKER_URL = "folder://localhost//"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(DATA_FOLDER / "broker"),
        "data_folder_out": str(DATA_FOLDER / "broker"),
        "control_folder": str(DATA_FOLDER / "broker" / "control"),
        "polling_interval": 0.1,
    }
    _cache = {
        "BACKEND": "compliance.config.cache.FolderCache",
        "LOCATION": str(DATA_FOLDER / "cache"),
        "OPTIONS": {"MAX_ENTRIES": 3000},
    }
CACHES = {"default": _cache}

# The job table is the durable queue. A message only wakes a worker, so losing one costs a delay.
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
JOB_SECONDS = env.number("JOB_SECONDS", default=3600)
CELERY_TASK_DEFAULT_QUEUE = "calculations"
CELERY_TASK_QUEUES = {name: {"routing_key": name} for name in ("calculations", "documents")}
CELERY_TASK_ROUTES = {"jobs.tick*": {"queue": "documents"}}
DOCUMENT_SUBJECTS = (
    "reports.",
    "jobs.",
    "imports.",
    "audit.",
    "tenancy.",
    "accounts.",
    "obligations.notice:",
)
"""Jobs about these rows are long or wait for the mail server, so they take the `documents` queue."""
SWEEP_SECONDS = env.number("SWEEP_SECONDS", default=30)
TICK_SECONDS = 300
CELERY_BEAT_SCHEDULER = "compliance.jobs.heartbeat:Scheduler"
CELERY_BEAT_MAX_LOOP_INTERVAL = SWEEP_SECONDS
CELERY_BEAT_SCHEDULE = {
    # Each queue sweeps for itself, so that one with no worker is not sent its jobs over and over.
    **{
        f"sweep {name}": {
            "task": "jobs.sweep",
            "args": [name],
            "schedule": SWEEP_SECONDS,
            "options": {"queue": name, "expires": 10 * SWEEP_SECONDS},
        }
        for name in CELERY_TASK_QUEUES
    },
    "tick": {"task": "jobs.tick", "schedule": TICK_SECONDS, "options": {"expires": TICK_SECONDS}},
}

if _email := env.url("EMAIL_URL", "smtp+tls://user:password@mail.example.com:587", Env.EMAIL_SCHEMES):
    globals().update(Env.email_url_config(_email))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_FOLDER / "mail"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.text("EMAIL_FROM", default="ventbook@localhost")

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
ACCOUNT_SESSION_REMEMBER = False
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
PASSWORD_RESET_TIMEOUT = 2 * 3600
IDLE_MINUTES = env.number("IDLE_MINUTES", default=30)

MFA_ADAPTER = "compliance.accounts.two_factor.Adapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True  # An invitation vouched for the address, and nobody can change it.
MFA_RECOVERY_CODES_SHOW_ONCE = True
MFA_TOTP_ISSUER = "Ventbook"
MFA_TOTP_TOLERANCE = 1

SOCIALACCOUNT_ADAPTER = "compliance.accounts.single_sign_on.Adapter"
if _issuer := env.url("OIDC_ISSUER", "https://login.example.com", ("http", "https")).rstrip("/"):
    _provider = {
        "provider_id": "company",
        "name": env.text("OIDC_NAME", default="your company account"),
        "client_id": env.required("OIDC_CLIENT_ID", by="OIDC_ISSUER"),
        "secret": env.required("OIDC_CLIENT_SECRET", by="OIDC_ISSUER"),
        "settings": {
            "server_url": _issuer,
            "oauth_pkce_enabled": True,
            "verified_email": env.is_on("OIDC_TRUST_EMAIL"),
        },
    }
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_provider]}}

API_REQUESTS_PER_MINUTE = env.number("API_REQUESTS_PER_MINUTE", default=1000)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "compliance.accounts.api_access.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["compliance.accounts.api_access.IsMember"],
    "DEFAULT_PARSER_CLASSES": ["compliance.records.rest.protocol.JSONParser"],
    "DEFAULT_THROTTLE_CLASSES": ["compliance.records.rest.protocol.RateLimit"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "compliance.records.rest.protocol.OneFormat",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "compliance.records.rest.pagination.Pages",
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
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # A test run's form, with each of its tables full.

CONFIGURED_SECRETS = [
    SECRET_KEY,
    *(env.text(name) for name in ("OIDC_CLIENT_SECRET", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN")),
    *(unquote(urlsplit(address).password or "") for address in (_database, _redis, _email)),
]
"""Kept out of the log and of the causes that failed jobs show."""
_log_format = env.choice("LOG_FORMAT", "plain", ("plain", "json"))
_log_level = env.choice("LOG_LEVEL", "warning", ("debug", "info", "warn", "warning", "error", "critical"))
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"class": "compliance.config.logs.PlainFormatter"},
        "json": {"class": "compliance.config.logs.JSONFormatter"},
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": _log_format}},
    "root": {"handlers": ["console"], "level": _log_level.upper()},
    "loggers": {
        "django": {"level": "ERROR"},
        # Below this level they log each message, glyph and signed request.
        **{
            library: {"level": "WARNING"}
            for library in ("boto3", "botocore", "celery", "fontTools", "matplotlib", "urllib3", "weasyprint")
        },
    },
}
