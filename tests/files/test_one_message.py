"""One mistake in a file gives one message, in plain words."""

import copy
import re
from dataclasses import replace
from functools import partial, reduce
from operator import getitem

import pytest

import twinstrip
from helpers import scenario
from twinstrip.files import builtin
from twinstrip.files.reading import find
from twinstrip.files.shelf import Shelf
from twinstrip.kinds.models import build_model
from twinstrip.kinds.scenarios import build_scenario
from twinstrip.rotors.files.trials import build_trials, read_trials
from twinstrip.studies.search import read_design, read_fit
from twinstrip.studies.study import Study
from twinstrip.studies.sweep.table import read_sweep

JARGON = re.compile(
    r"\b(Input|String|Tuple|List|Value|Dictionary|Field) (should|required|error)|should be|"
    r"valid (string|number|integer|tuple|list|dict|boolean)|validation|instance of|pattern|"
    r"\^\[|\\[wd]|at least 1 item|than or equal|Extra inputs|discriminator|\bNone\b"
)
WRONG_VALUES = ("two words", "3 bogus", "", -1, 0.5, 1e99, True, [], ["x"], [[1]], {"x": 1})
GONE = object()


def places(data, path=()):
    """Of a list, only the first and the last item."""
    if isinstance(data, dict | list) and data:
        for part in data if isinstance(data, dict) else {0, len(data) - 1}:
            yield (*path, part)
            yield from places(data[part], (*path, part))


def mistakes(data, path):
    """Each is what was done, and the data with that one mistake."""
    *parents, last = path
    right = reduce(getitem, path, data)
    values = [*WRONG_VALUES, GONE]
    if isinstance(right, str):
        values += [f"-{right}", right.partition(" ")[0]]
    # In place of a list, a list of wrong items is several mistakes; so is another table.
    if isinstance(right, dict | list):
        values = [v for v in values if not (v and type(v) is type(right))]
    if isinstance(right, list) and right:
        values.append(right[0])
    for value in values:
        changed = copy.deepcopy(data)
        holder = reduce(getitem, parents, changed)
        if value is GONE:
            del holder[last]
        else:
            holder[last] = value
        yield "left out" if value is GONE else f"= {value!r}", changed
    if isinstance(last, str):
        changed = copy.deepcopy(data)
        holder = reduce(getitem, parents, changed)
        holder[last + last[-1]] = holder.pop(last)
        yield "misspelt", changed


def faults(document, load):
    for path in places(document.data):
        for what, data in mistakes(document.data, path):
            try:
                load(replace(document, data=data))
            except twinstrip.InputError as error:
                if "\n" in str(error) or JARGON.search(str(error)):
                    yield f"{'.'.join(map(str, path))} {what}\n{error}"


def load_scenario(shelf, document):
    build_scenario(document, {}, shelf)
    if "sweep" in document.data:
        read_sweep(document, Study(document, {}, shelf).current)
    for table, read in (("design", read_design), ("fit", read_fit)):
        if table in document.data:
            read(document)


@pytest.mark.parametrize("noun", ["model", "scenario"])
def test_a_mistake_at_any_key_of_a_built_in_file(noun):
    load = partial(load_scenario, Shelf(keep_records=True))
    load = load if noun == "scenario" else partial(build_model, changes={})
    families = {builtin.family(noun, name) or name: name for name in builtin.paths(noun)}
    found = [fault for name in families.values() for fault in faults(find(name, noun), load)]
    assert not found, "\n\n".join(found)


def test_a_mistake_at_any_key_of_a_file_of_trials():
    more = {"runout": [["1 mm/s", "0 deg"]] * 2, "holes": 8, "trials.0.first_hole": "5 deg"}
    document = read_trials("trial-weights", more)[0]
    assert not list(faults(document, build_trials))


def test_a_name_with_a_space_is_told_what_to_write():
    top = 'compare = [{ model = "wiechert", name = "long period" }]'
    path = scenario("eri-1953", 'kind = "release"\ndeflection = "1 mm"', top)
    with pytest.raises(twinstrip.InputError, match=r"line 2: compare.0.name: .* no spaces"):
        twinstrip.run(path)


def test_separate_mistakes_are_all_told_at_once():
    changes = {"pendulum.period": "1", "pendulum.magnificaton": 5, "title": 3}
    with pytest.raises(twinstrip.InputError) as raised:
        twinstrip.load_model("wood-anderson", changes)
    assert len(str(raised.value).splitlines()) == 3
