"""Emits stubs and skeletons: thin C functions around a table for each operation.

Both pass their arguments as an array of addresses, the result's first. See
<dais/binding.h> for the tables.
"""

from typing import Iterator

from .schema import SHARED, Interface, Operation, Parameter, Schema, identifier


def _slots(op: Operation) -> list[Parameter]:
    return ([op.result] if op.result else []) + op.parameters


def described_types(schema: Schema) -> list[str]:
    """The types that the tables refer to, each of which needs a DaisOrbType."""
    operations = [op for i in schema.interfaces.values() for op in i.operations]
    used = {slot.type.base for op in operations for slot in _slots(op)}
    return sorted(used | {name for op in operations for name in op.raises})


def descriptor(stem: str, base: str) -> str:
    return f"{identifier(stem)}_type_{base}"


def _skeleton(interface: Interface, op: Operation, symbol: str) -> Iterator[str]:
    arguments = ["_servant"]
    for index, p in enumerate(op.parameters, 1 if op.result else 0):
        slot = f"_slots[{index}]"
        arguments.append(f"*({p.c_type}*){slot}" if p.by_value else f"({p.c_type}){slot}")
    assign = f"*({op.returns}*)_slots[0] = " if op.result else ""
    yield f"static CORBA_boolean {symbol}__skeleton(const void *_table,"
    yield "    PortableServer_Servant _servant, void **_slots, CORBA_Environment *_ev)\n{"
    yield f"    const POA_{interface.name}__epv *_epv = _table;"
    yield "    (void)_slots;"
    yield f"    if (!_epv->{op.member})\n        return CORBA_FALSE;"
    yield f"    {assign}_epv->{op.member}({', '.join(arguments)}, _ev);"
    yield "    return CORBA_TRUE;\n}"


def _table(op: Operation, symbol: str, stem: str) -> Iterator[str]:
    yield f"static const DaisOrbParameter {symbol}__parameters[] = {{"
    for slot in _slots(op):
        mode = "OUT" if slot.mode == "result" else slot.mode.upper()
        yield f"    {{&{descriptor(stem, slot.type.base)}, DAIS_ORB_{mode}, {slot.indirect:d}}},"
    yield "    {NULL, DAIS_ORB_IN, 0}\n};"
    ids = "".join(f"ex_{name}, " for name in op.raises)
    types = "".join(f"&{descriptor(stem, name)}, " for name in op.raises)
    yield f"static const char *const {symbol}__raises[] = {{{ids}NULL}};"
    yield f"static const DaisOrbType *const {symbol}__raised[] = {{{types}NULL}};"
    yield f"static const DaisOrbOperation {symbol}__operation = {{"
    yield f'    "{op.name}", {op.oneway:d}, {len(_slots(op))}, {symbol}__parameters,'
    yield f"    {len(op.raises)}, {symbol}__raises, {symbol}__raised, {symbol}__skeleton\n}};"


def _stub(interface: Interface, op: Operation, symbol: str) -> Iterator[str]:
    slots = ["&_result"] if op.result else []
    slots += [f"(void *){'&' if p.by_value else ''}{p.name}" for p in op.parameters]
    yield f"{SHARED} {op.returns}{symbol}({op.signature(interface.name + ' _obj')})\n{{"
    if op.result:
        yield f"    {op.returns}_result;"
    yield f"    void *_slots[] = {{{', '.join(slots or ['NULL'])}}};"
    yield f"    dais_orb_invoke(_obj, &{symbol}__operation, _slots, _ev);"
    yield "    return _result;\n}" if op.result else "}"


def _dispatch(interface: Interface) -> Iterator[str]:
    name = interface.name
    yield f"static const DaisOrbMethod {name}__methods[] = {{"
    for owner in interface.lineage:
        offset = f"offsetof(POA_{name}__vepv, {owner.name}_epv)"
        for op in owner.operations:
            for wire in filter(None, (op.name, op.synonym)):
                yield f'    {{"{wire}", &{owner.name}_{op.name}__operation, {offset}}},'
    yield "    {NULL, NULL, 0}\n};"
    ids = "".join(f"{i.name}__id, " for i in reversed(interface.lineage))
    yield f"static const char *const {name}__ids[] = {{{ids}NULL}};"
    yield f"static const DaisOrbInterface {name}__interface = {{{name}__ids, {name}__methods}};"
    parameters = "PortableServer_Servant servant, CORBA_Environment *ev"
    yield f"{SHARED} void POA_{name}__init({parameters})\n{{"
    yield f"    dais_orb_servant_init(servant, &{name}__interface, ev);\n}}"
    yield f"{SHARED} void POA_{name}__fini({parameters})\n{{"
    yield "    dais_orb_servant_fini(servant, ev);\n}"


def emit(schema: Schema, stem: str) -> Iterator[str]:
    yield f'#include "{stem}.h"\n\n#include <dais/binding.h>\n'
    for base in described_types(schema):
        yield f"extern const DaisOrbType {descriptor(stem, base)};"
    for interface in schema.interfaces.values():
        for op in interface.operations:
            symbol = f"{interface.name}_{op.name}"
            yield ""
            yield from _skeleton(interface, op, symbol)
            yield from _table(op, symbol, stem)
            yield from _stub(interface, op, symbol)
        yield from _dispatch(interface)
