"""Runs each line of standard input as a program in PC-BASIC, and prints its screen on a line."""

import signal
import sys
import tempfile
from types import FrameType
from typing import Optional

import pcbasic

PATIENCE_SECONDS = 3


def give_up(_signal: int, _frame: Optional[FrameType]) -> None:
    raise TimeoutError


def screen_after(case: str) -> str:
    # The settings are those of --preset=pcjr, and files keep their line feeds.
    with tempfile.TemporaryDirectory() as folder, pcbasic.Session(
        syntax="pcjr", video="pcjr", text_width=40, video_memory=16384, reserved_memory=4035,
        devices={"C:": folder}, current_device="C:", input_streams=None, output_streams=None,
        soft_linefeed=True,
    ) as session:
        for line in case.split("¶") + ["RUN"]:
            session.execute(line)
        return "¶".join("".join(row).replace("\0", " ") for row in session.get_chars(as_type=str))


signal.signal(signal.SIGALRM, give_up)
for text in sys.stdin.read().splitlines():
    signal.alarm(PATIENCE_SECONDS)
    try:
        print(screen_after(text))
    except Exception:  # A blank line says that PC-BASIC itself has failed.
        print()
signal.alarm(0)
