"""Asking for a campaign or for files to open, and for where to save a picture."""

from datetime import datetime
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QWidget

from daq.errors import InputError
from daq.review.local import FileReviewer, check_campaign, needs_setup
from monitor.link import Place


def ask_campaign(parent: QWidget) -> Place | None:
    folder = QFileDialog.getExistingDirectory(parent, "Open a campaign folder")
    return Place(campaign=check_campaign(Path(folder))) if folder else None


def ask_files(parent: QWidget) -> Place | None:
    paths = [Path(each) for each in QFileDialog.getOpenFileNames(parent, "Open recordings or data files")[0]]
    if not paths:
        return None
    setup = ""
    if any(map(needs_setup, paths)):
        title = "Choose their setup, or cancel to only look at them"
        setup = QFileDialog.getOpenFileName(parent, title, str(paths[0].parent), "Setups (*.toml)")[0]
    return Place(files=FileReviewer(paths, Path(setup) if setup else None, None))


def save_picture(window: QWidget, folder: Path) -> Path | None:
    picture = window.grab()  # before the dialog covers it
    offered = folder / datetime.now().strftime("dashboard-%Y-%m-%d-%H%M%S.png")
    name = QFileDialog.getSaveFileName(
        window, "Save a picture of the window", str(offered), "Pictures (*.png)"
    )[0]
    if name and not picture.save(name, "PNG"):
        raise InputError(f"{name} could not be written.")
    return Path(name) if name else None
