"""Settings come from the environment; docs/install.md lists them."""

from pathlib import Path
from typing import Any

import environ

from stacktest import resources
from stacktest.datafolder import secret_key

env = environ.Env()

DATA_FOLDER = Path(env.str("STACKTEST_DATA", "stacktest-data")).resolve()
DEMO = env.bool("STACKTEST_DEMO", False)
DEBUG = env.bool("STACKTEST_DEBUG", False)
SECRET_KEY = env.str("STACKTEST_SECRET_KEY", "") or secret_key(DATA_FOLDER)
SITE_URL = env.str("STACKTEST_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]
LARGEST_UPLOAD = env.int("STACKTEST_UPLOAD_MB", 100) * 1_000_000

INSTALLED_APPS = [
    "stacktest.web",
    "stacktest.files",
    "stacktest.accounts",
    "stacktest.history",
    "stacktest.jobs",
    "stacktest.editor",
    "stacktest.facilities",
    "stacktest.documents",
    "stacktest.equipment",
    "stacktest.runs",
    "stacktest.imports",
    "stacktest.protocols",
    "stacktest.modeling",
    "stacktest.monitoring",
    "stacktest.reports",
    "stacktest.review",
    "stacktest.filings",
    "stacktest.deadlines",
    "stacktest.api",
    "stacktest.home",
    "stacktest.demo",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "bootstrap",
    "crispy_bootstrap5",
    "crispy_forms",
    "django_filters",
    "django_htmx",
    "django_tasks",
    "django_tasks_db",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "stacktest.web.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "stacktest.accounts.two_step.TwoStepMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "stacktest.web.middleware.RefusalMiddleware",
]

ROOT_URLCONF = "stacktest.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [resources.TEMPLATES],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.static",
                "crispy_forms.templatetags.crispy_forms_tags",
                "stacktest.web.tags",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "stacktest.web.context.installation",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

DATABASES: dict[str, Any] = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_FOLDER / "stacktest.sqlite3",
        "CONN_MAX_AGE": None,
        # A writer takes the lock as its transaction begins, so it waits its turn and never fails halfway.
        "OPTIONS": {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL",
        },
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}

MEDIA_ROOT = DATA_FOLDER / "files"
STATIC_URL = "/static/"
STATICFILES_DIRS = [resources.STATIC]
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "stacktest.accounts.adapter.Adapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_NOTIFICATIONS = True
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "stacktest: "
ACCOUNT_RATE_LIMITS = {"login": "120/m/ip", "invite": "60/h/user"}  # An office shares one address.
PASSWORD_RESET_TIMEOUT = 24 * 3600
MFA_ADAPTER = "stacktest.accounts.adapter.TwoStepAdapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_TOTP_ISSUER = "stacktest"
MFA_TOTP_TOLERANCE = 1
# Rate limits count in the cache, so all processes must share it, and it must not drop entries early.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "rate_limits",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

SENDS_MAIL = bool(env.str("EMAIL_URL", ""))  # Otherwise the worker prints each message.
vars().update(env.email_url_config(env.str("EMAIL_URL", "") or "consolemail://"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("STACKTEST_MAIL_FROM", "stacktest@localhost")

LANGUAGE_CODE = "en-us"
USE_I18N = False
TIME_ZONE = "UTC"
FORMAT_MODULE_PATH = "stacktest.web.formats"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
}
