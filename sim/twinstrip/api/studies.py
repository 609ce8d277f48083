"""Work that is more than one run."""

from os import PathLike
from typing import Any

from twinstrip.api.model import Model, loaded
from twinstrip.api.result import Result


def restore(
    model: Model | str | PathLike[str], trace: str | PathLike[str], **options: Any
) -> Result:
    """Ground motion from a digitised trace. The options are those of ``twinstrip restore``."""
    from twinstrip.files.digitised import read_digitised, restore_options
    from twinstrip.studies.restore import restore as compute

    how = restore_options(options)
    return Result(compute(loaded(model), read_digitised(str(trace), how), how))
