"""Emits the C header: types, stubs, and the structures a servant fills in."""

from typing import Iterator

from .schema import Alias, Constant, Declaration, Enum, Interface, Record, Schema, Sequence
from .schema import identifier


def _record(record: Record) -> Iterator[str]:
    name = record.type.c
    fields = [f"{m.type.c} {m.name};" for m in record.members] or ["CORBA_octet _unused;"]
    if record.repository_id:
        yield f'#define ex_{name} "{record.repository_id}"'
    yield f"typedef struct {name} {{"
    if record.switch:
        yield f"    {record.switch.c} _d;"
        fields = ["union {", *("    " + f for f in fields), "} _u;"]
    yield from ("    " + f for f in fields)
    yield f"}} {name};"
    yield f"{name} *{name}__alloc(void);"


def _declaration(declaration: Declaration) -> Iterator[str]:
    if isinstance(declaration, Constant):
        yield f"#define {declaration.name} {declaration.value}"
    elif isinstance(declaration, Enum):
        yield f"typedef enum {{ {', '.join(declaration.values)} }} {declaration.type.c};"
    elif isinstance(declaration, Record):
        yield from _record(declaration)
    elif isinstance(declaration, Sequence):
        name, element = declaration.type.c, declaration.element.c
        yield f"typedef struct {name} {{"
        yield "    CORBA_unsigned_long _maximum, _length;"
        yield f"    {element} *_buffer;"
        yield "    CORBA_boolean _release;"
        yield f"}} {name};"
        yield f"{name} *{name}__alloc(void);"
        yield f"{element} *{name}_allocbuf(CORBA_unsigned_long length);"
    elif isinstance(declaration, Alias):
        name, target = declaration.name, declaration.target
        yield f"typedef {target.c} {name};"
        if target.compound:
            yield f"#define {name}__alloc {target.base}__alloc"
        if target.kind == "sequence":
            yield f"#define {name}_allocbuf {target.base}_allocbuf"


def _interface(interface: Interface) -> Iterator[str]:
    name = interface.name
    yield f'#define {name}__id "{interface.repository_id}"'
    for op in interface.operations:
        yield f"{op.returns}{name}_{op.name}({op.signature(name + ' _obj')});"
    for ancestor in interface.ancestors:
        for op in ancestor.operations:
            yield f"#define {name}_{op.name} {ancestor.name}_{op.name}"
    yield "typedef struct {"
    yield "    void *_private;"
    for op in interface.operations:
        parameters = op.signature("PortableServer_Servant _servant")
        yield f"    {op.returns}(*{op.member})({parameters});"
    yield f"}} POA_{name}__epv;"
    yield "typedef struct {"
    yield "    PortableServer_ServantBase__epv *_base_epv;"
    yield from (f"    POA_{i.name}__epv *{i.name}_epv;" for i in interface.lineage)
    yield f"}} POA_{name}__vepv;"
    yield "typedef struct {"
    yield "    void *_private;"
    yield f"    POA_{name}__vepv *vepv;"
    yield f"}} POA_{name};"
    for verb in ("init", "fini"):
        yield f"void POA_{name}__{verb}(PortableServer_Servant servant, CORBA_Environment *ev);"


def _once(name: str, lines: Iterator[str]) -> Iterator[str]:
    """The header of another IDL file may have declared it."""
    yield from (f"#ifndef {name}__declared", f"#define {name}__declared", *lines, "#endif")


def emit(schema: Schema, stem: str) -> Iterator[str]:
    guard = identifier(stem).upper() + "_IDL_H"
    yield f"#ifndef {guard}\n#define {guard}\n\n#include <dais/corba.h>\n"
    yield '#ifdef __cplusplus\nextern "C" {\n#endif\n'
    for name in dict.fromkeys([*schema.interfaces, *schema.forwards]):
        yield f"typedef CORBA_Object {name};"
    for d in schema.declarations:
        yield from _once(d.name if isinstance(d, (Constant, Alias)) else d.type.c, _declaration(d))
    for interface in schema.interfaces.values():
        yield ""
        yield from _once(interface.name, _interface(interface))
    yield "\n#ifdef __cplusplus\n}\n#endif\n#endif"
