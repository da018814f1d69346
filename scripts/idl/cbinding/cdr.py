"""Emits a codec for each type: the C++ that moves its C form to and from a cdrStream.

The codecs of primitives, and the templates for enums and sequences, are in
<dais/cdr.hh>.
"""

from typing import Iterator

from .calls import described_types, descriptor
from .schema import SHARED, Enum, Member, Record, Schema, Sequence

# Each verb of a codec: its parameters, and the arguments that it passes on.
VERBS = {
    "put": ("[[maybe_unused]] Out &s, [[maybe_unused]] const Type &v", "s, "),
    "get": ("[[maybe_unused]] In &s, [[maybe_unused]] Type &v", "s, "),
    "clear": ("[[maybe_unused]] Type &v", ""),
}


def _body(record: Record, verb: str, stream: str) -> Iterator[str]:
    def step(member: Member, path: str) -> str:
        return f"{member.type.base}_codec::{verb}({stream}{path}{member.name});"

    if not record.switch:
        yield from (step(member, "v.") for member in record.members)
        return
    yield step(Member("_d", record.switch), "v.")
    yield "switch (v._d) {"
    for member in record.members:
        yield from ("default:" if x == "default" else f"case {x}:" for x in member.labels)
        yield f"    {step(member, 'v._u.')}\n            break;"
    if not any("default" in member.labels for member in record.members):
        yield "default:\n            break;"
    yield "}"


def _record(record: Record) -> Iterator[str]:
    type_ = record.type
    owns = str(type_.variable).lower()
    yield f"struct {type_.c}_codec : Codec<{type_.c}, {type_.min_size}, {owns}> {{"
    for verb, (parameters, stream) in VERBS.items():
        yield f"    DAIS_CDR_INLINE void {verb}({parameters})\n    {{"
        yield from ("        " + line for line in _body(record, verb, stream))
        yield "    }"
    yield "};"


def emit(schema: Schema, stem: str) -> Iterator[str]:
    yield f'#include "{stem}.h"\n\n#include <dais/cdr.hh>\n'
    yield "using namespace dais_cdr;\n\nnamespace {"
    for d in schema.declarations:
        if isinstance(d, Enum):
            yield f"using {d.type.c}_codec = EnumCodec<{d.type.c}, {len(d.values)}>;"
        elif isinstance(d, Sequence):
            yield f"using {d.type.c}_codec = SequenceCodec<{d.type.c}, {d.element.base}_codec>;"
        elif isinstance(d, Record):
            yield from _record(d)
    yield '}\n\nextern "C" {'
    for d in schema.declarations:
        if isinstance(d, (Record, Sequence)):
            name = d.type.c
            yield f"{SHARED} {name} *{name}__alloc(void) {{ return allocate<{name}_codec>(1); }}"
        if isinstance(d, Sequence):
            yield f"{SHARED} {d.element.c} *{d.type.c}_allocbuf(CORBA_unsigned_long length)"
            yield f"{{ return allocate<{d.element.base}_codec>(length); }}"
    for base in described_types(schema):
        yield f"extern const DaisOrbType {descriptor(stem, base)} = describe<{base}_codec>();"
    yield "}"
