"""MATLAB's MAT-files up to version 7, read by SciPy."""

import io
import json
import re

from twinstrip.records.channel import Channel
from twinstrip.records.formats.npy import Variables, channels_of, variables_in
from twinstrip.records.packed import apart
from twinstrip.records.packed.content import Allowance
from twinstrip.records.source import Source
from twinstrip.text import printable

NAME = "MATLAB"
BINARY = True

# Version 4 has no signature: a type, two sizes, a flag for complex, and a name with its length.
_VERSION_4 = re.compile(
    rb"(?s)[\0\n\x14\x1e(2\x013]\0{3}.{8}[\0\x01]\0{3}(.)\0{3}([A-Za-z]\w{0,62})\0"
)


def recognises(source: Source) -> bool:
    old = _VERSION_4.match(source.data)
    new = source.data[124:128] in (b"\0\x01IM", b"\x01\0MI", b"\0\x02IM")
    return bool(new or (old and old[1][0] == len(old[2]) + 1))


def read(source: Source) -> list[Channel]:
    if source.data[124:128] == b"\0\x02IM":
        raise source.error(
            "it is a MAT-file of version 7.3, which is not read. Save it again in MATLAB by "
            "save('record.mat', '-v7'), or as CSV."
        )
    allowance = Allowance(source.name, len(source.data))
    try:
        output = apart.run("matlab", source.data, 4 * allowance.limit)
    except apart.ReaderFailed as failure:
        problem = f"is cut off or damaged ({printable(str(failure))})"
        if failure.out_of_memory:
            problem = "claims more memory than the limit for a file of its size"
        raise source.error(f"this MAT-file {problem}. Save it again with '-v6'.") from None
    allowance.spend(len(output))
    stream = io.BytesIO(output)
    variables: Variables = {}
    while line := stream.readline():
        name, size = json.loads(line)
        variables |= variables_in(source, printable(name), stream.read(size))
    return channels_of(source, variables)
