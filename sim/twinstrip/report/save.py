"""Write an outcome's files."""

from pathlib import Path

from twinstrip.experiments.outcome import Outcome
from twinstrip.report import figures
from twinstrip.report.csv_file import write_columns, write_rows
from twinstrip.report.folder import staged
from twinstrip.report.summary import summary, to_json


def save(outcome: Outcome, folder: Path, plots: bool = True) -> list[str]:
    """Write everything or nothing. Returns notices about the user's own files there."""
    notices: list[str] = []
    with staged(folder, notices) as stage:
        (stage / "summary.json").write_text(to_json(summary(outcome)), encoding="utf-8")
        if outcome.columns:
            write_columns(stage / "trace.csv", outcome.columns)
        for name, work_out in outcome.views.items():
            view = work_out()
            if table := view.table():
                write_columns(stage / f"{name}.csv", table)
            if rows := view.rows():
                write_rows(stage / name, next(rows), rows)
            for ending, content in view.files().items():
                (stage / f"{name}.{ending}").write_bytes(content)
            if plots and view.figure:
                figures.write(view, outcome.title, stage, name)
    return notices
