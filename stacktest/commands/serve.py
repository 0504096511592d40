"""Bring the database up to date, then run the web server and the worker."""

import argparse
import os
import signal
import subprocess
import sys
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load examples and offer a one-click sign-in")
    parser.add_argument("--port", type=int, default=8000, metavar="N")
    parser.add_argument("--data", type=Path, metavar="DIR", help="the folder for the database and files")


def run(arguments: argparse.Namespace) -> None:
    if arguments.data or arguments.demo:
        os.environ["STACKTEST_DATA"] = str(arguments.data or "stacktest-demo")
    os.environ["STACKTEST_DEMO"] = str(arguments.demo)
    os.environ["DJANGO_SETTINGS_MODULE"] = "stacktest.settings"
    os.environ.setdefault("STACKTEST_URL", f"http://127.0.0.1:{arguments.port}")

    import waitress
    from django.core.management import call_command
    from django.core.wsgi import get_wsgi_application

    application = get_wsgi_application()
    call_command("migrate", verbosity=0)
    if arguments.demo:
        from stacktest.demo.loading import load_demo

        load_demo()
    server = waitress.create_server(application, host="127.0.0.1", port=arguments.port, threads=8)
    worker = subprocess.Popen([sys.executable, "-m", "django", "db_worker", "--no-reload", "-v0"])
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(0))
    print(f"stacktest is at http://127.0.0.1:{server.effective_port}/", flush=True)
    from stacktest.accounts.first_start import setup_link

    if link := setup_link():
        print(f"Create the first administrator at {link}", flush=True)
    try:
        server.run()
    finally:
        worker.terminate()
