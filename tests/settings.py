"""The product's settings, in a data folder of their own and with quick password hashing."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="stacktest-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
# Whatever installation the shell is set up for, tests keep away from it.
for _name in [name for name in os.environ if name.startswith(("STACKTEST_", "AWS_", "EMAIL_URL"))]:
    del os.environ[_name]
os.environ.update(STACKTEST_DATA=_folder, DATABASE_URL=os.environ.get("TEST_DATABASE_URL", ""))

from stacktest.settings import *  # noqa: E402, F403
from stacktest.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or every test client would scan the static files
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that the live server's threads have connections of their own, as in use.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["CONN_MAX_AGE"] = 0  # or a live server's threads would keep the database in use
