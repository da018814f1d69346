"""An omniidl back end for the OMG C mapping, on the runtime in <dais/corba.h>.

    omniidl -p DIR -b cbinding -C OUT name.idl

writes three files for name.idl and everything it includes:

    name.h        types, stubs and skeleton structures
    name-calls.c  stubs, skeletons and the tables that describe each operation
    name-cdr.cc   allocators, and marshalling between C structs and omniORB
"""

import os
import sys
from typing import Any

from . import calls, cdr, header
from .schema import Unsupported, read_schema

usage_string = "  (the cbinding back end takes no arguments)"


def run(tree: Any, args: list[str]) -> None:
    """The entry point that omniidl calls."""
    try:
        schema = read_schema(tree)
    except Unsupported as error:
        sys.exit(str(error))
    stem = os.path.splitext(os.path.basename(tree.file()))[0]
    for suffix, emit in ((".h", header.emit), ("-calls.c", calls.emit), ("-cdr.cc", cdr.emit)):
        with open(stem + suffix, "w", encoding="utf-8") as out:
            out.write(f"/* Generated from {stem}.idl. Edits will be lost. */\n")
            out.writelines(line + "\n" for line in emit(schema, stem))
