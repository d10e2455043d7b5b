"""The real settings, with a scratch data folder and nothing that is slow on purpose."""

import atexit
import os
import shutil
import tempfile

from compliance.config import data_folder

os.environ["VENTBOOK_DATA"] = tempfile.mkdtemp(prefix="ventbook-tests-")
atexit.register(shutil.rmtree, os.environ["VENTBOOK_DATA"], ignore_errors=True)

data_folder.prepare()

from compliance.config.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
WHITENOISE_AUTOREFRESH = True  # Do not index the static files again for every test client.
IDLE_MINUTES = 10**7  # Tests move the clock by years under a signed-in client.
