"""Results as rows of text, for whatever shows them."""

from twinstrip.api.result import Result
from twinstrip.report.summary import Rows, channel_rows, rows, shaking_rows, to_json

__all__ = ["Rows", "channel_rows", "rows_of", "shaking_rows", "to_json"]


def rows_of(result: Result) -> Rows:
    return rows(result._outcome)
