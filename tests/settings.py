"""The product's settings, in a data folder of their own and with quick password hashing."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="stacktest-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["STACKTEST_DATA"] = _folder

from stacktest.settings import *  # noqa: E402, F403
from stacktest.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or every test client would scan the static files
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that the live server's threads have connections of their own, as in use.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
