"""Write the database and all stored files to one archive. The server may go on running."""

import argparse
import os
from pathlib import Path

from stacktest.errors import Refusal


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="OUT.zip")
    parser.add_argument("--data", type=Path, metavar="DIR", help="the installation's data folder")


def run(arguments: argparse.Namespace) -> None:
    from stacktest.commands._installation import installation
    from stacktest.datafolder import DATABASE_FILE, data_folder

    path: Path = arguments.archive
    folder = arguments.data or data_folder()
    if not (os.environ.get("DATABASE_URL") or (folder / DATABASE_FILE).is_file()):
        raise Refusal(f"There is no installation in {folder}. Name its folder with --data.")
    if not path.parent.is_dir():
        raise Refusal(f"{path.parent}: there is no such folder for the backup.")
    if path.exists():
        raise Refusal(f"{path} exists already. Give the backup a new name.")
    with installation(folder):
        from stacktest.operations.backup import back_up

        manifest = back_up(path)
    print(f"Wrote {path}: {manifest}")
    if manifest.lacking:
        raise Refusal(
            f"The backup is missing {manifest.losses()} Keep the earlier backups, which may have them."
        )
