"""Reads omniidl's syntax tree into the few facts that the emitters need."""

import json
import re
from dataclasses import dataclass, field
from typing import Any, Optional, Union

from omniidl import idlast, idltype


class Unsupported(Exception):
    """The IDL uses a construct that the binding has no mapping for."""


# What two IDL files both include is defined by both, and the linker keeps one.
SHARED = "__attribute__((weak))"

KEYWORDS = frozenset(
    """alignas alignof and and_eq asm auto bitand bitor bool break case catch char class compl
    concept const consteval constexpr constinit const_cast continue decltype default delete do
    double dynamic_cast else enum explicit export extern false float for friend goto if inline int
    long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected
    public register reinterpret_cast requires restrict return short signed sizeof static
    static_assert static_cast struct switch template this thread_local throw true try typedef
    typeid typename typeof union unsigned using virtual void volatile wchar_t while xor
    xor_eq""".split()
)


def c_name(name: str) -> str:
    """The header is read as C and as C++, so the keywords of both are in the way."""
    return name + "_" if name in KEYWORDS else name


def identifier(stem: str) -> str:
    """A file's name, made fit to start a name in C."""
    return re.sub(r"\W|^(?=\d)", "_", stem, flags=re.ASCII)


@dataclass(frozen=True)
class Type:
    """A use of an IDL type."""

    c: str  # Its name in C, which may be a typedef.
    base: str  # The name that is left when typedefs are seen through.
    kind: str  # "scalar", "string", "object", "record" or "sequence".
    variable: bool  # Whether a value owns memory.
    min_size: int  # The fewest bytes a value takes on the wire.

    def renamed(self, name: str) -> "Type":
        return Type(name, self.base, self.kind, self.variable, self.min_size)

    @property
    def compound(self) -> bool:
        return self.kind in ("record", "sequence")


@dataclass
class Member:
    name: str
    type: Type
    labels: list[str] = field(default_factory=list)  # In a union; "default" is one.


@dataclass
class Constant:
    name: str
    value: str


@dataclass
class Enum:
    type: Type
    values: list[str]


@dataclass
class Record:
    """A struct, an exception (which has a repository id) or a union (a switch)."""

    type: Type
    members: list[Member]
    repository_id: Optional[str] = None
    switch: Optional[Type] = None


@dataclass
class Sequence:
    type: Type
    element: Type


@dataclass
class Alias:
    name: str
    target: Type


@dataclass
class Parameter:
    name: str
    type: Type
    mode: str  # "in", "out", "inout", or "result".

    @property
    def indirect(self) -> bool:
        """Whether the callee allocates the value and passes a pointer back."""
        return self.mode in ("out", "result") and self.type.compound and self.type.variable

    @property
    def by_value(self) -> bool:
        return self.mode == "in" and not self.type.compound

    @property
    def c_type(self) -> str:
        if self.mode == "in" and self.type.kind == "string":
            return "const CORBA_char *"
        if self.mode == "in":
            return f"const {self.type.c} *" if self.type.compound else f"{self.type.c} "
        return f"{self.type.c} " + "*" * (self.indirect + (self.mode != "result"))


@dataclass
class Operation:
    name: str
    parameters: list[Parameter]
    result: Optional[Parameter]
    raises: list[str]
    oneway: bool = False
    synonym: Optional[str] = None  # A second name that the skeleton answers to.

    @property
    def member(self) -> str:
        """Its name in a servant's table."""
        return c_name(self.name)

    @property
    def returns(self) -> str:
        return self.result.c_type if self.result else "void "

    def signature(self, first: str) -> str:
        middle = [p.c_type + p.name for p in self.parameters]
        return ", ".join([first, *middle, "CORBA_Environment *_ev"])


@dataclass
class Interface:
    name: str
    repository_id: str
    ancestors: list["Interface"]
    operations: list[Operation] = field(default_factory=list)

    @property
    def lineage(self) -> list["Interface"]:
        return [*self.ancestors, self]


Declaration = Union[Constant, Enum, Record, Sequence, Alias]


@dataclass
class Schema:
    declarations: list[Declaration] = field(default_factory=list)
    interfaces: dict[str, Interface] = field(default_factory=dict)
    forwards: list[str] = field(default_factory=list)  # Interfaces that may be defined elsewhere.


def _scalar(name: str, size: int) -> Type:
    return Type(name, name, "scalar", False, size)


PRIMITIVES = {
    idltype.tk_boolean: _scalar("CORBA_boolean", 1),
    idltype.tk_octet: _scalar("CORBA_octet", 1),
    idltype.tk_short: _scalar("CORBA_short", 2),
    idltype.tk_ushort: _scalar("CORBA_unsigned_short", 2),
    idltype.tk_long: _scalar("CORBA_long", 4),
    idltype.tk_ulong: _scalar("CORBA_unsigned_long", 4),
    idltype.tk_longlong: _scalar("CORBA_long_long", 8),
    idltype.tk_ulonglong: _scalar("CORBA_unsigned_long_long", 8),
    idltype.tk_float: _scalar("CORBA_float", 4),
    idltype.tk_double: _scalar("CORBA_double", 8),
}
STRING = Type("CORBA_string", "CORBA_string", "string", True, 5)
OBJECT = Type("CORBA_Object", "CORBA_Object", "object", True, 9)


def _name(node: Any) -> str:
    return c_name("_".join(node.scopedName()))


def _refuse(node: Any, what: str) -> Unsupported:
    return Unsupported(f"{node.file()}:{node.line()}: the C binding does not support {what}")


def _literal(value: Any, kind: int) -> str:
    if kind == idltype.tk_enum:
        return _name(value)
    if kind == idltype.tk_string:
        return json.dumps(value)
    suffixes = {idltype.tk_ulong: "U", idltype.tk_longlong: "LL", idltype.tk_ulonglong: "ULL"}
    text = repr(value) + suffixes.get(kind, "")
    return f"({text})" if value < 0 else text


class _Reader:
    def __init__(self) -> None:
        self.schema = Schema()
        self.types: dict[str, Type] = {}

    def add(self, declaration: Declaration, name: str, type_: Type) -> Type:
        self.schema.declarations.append(declaration)
        self.types[name] = type_
        return type_

    def type_of(self, idl: Any, user: Any) -> Type:
        kind = idl.kind()
        if kind in PRIMITIVES:
            return PRIMITIVES[kind]
        if kind in (idltype.tk_string, idltype.tk_sequence) and idl.bound():
            raise _refuse(user, "bounded strings and sequences")
        if kind == idltype.tk_string:
            return STRING
        if kind == idltype.tk_sequence:
            return self.sequence_of(self.type_of(idl.seqType(), user))
        if kind == idltype.tk_objref:
            return OBJECT.renamed(_name(idl))
        if isinstance(idl, idltype.Declared) and _name(idl) in self.types:
            return self.types[_name(idl)]
        raise _refuse(user, "this type (any, char, wide, long double, fixed, value, recursive)")

    def sequence_of(self, element: Type) -> Type:
        """As in ORBit2, sequences of typedefs of one type are one C type."""
        name = "CORBA_sequence_" + element.c
        if name in self.types:
            return self.types[name]
        if element.c != element.base:
            target = self.sequence_of(element.renamed(element.base))
            return self.add(Alias(name, target), name, target.renamed(name))
        type_ = Type(name, name, "sequence", True, 4)
        return self.add(Sequence(type_, element), name, type_)

    def member(self, owner: Any, idl: Any, declarator: Any) -> Member:
        if declarator.sizes():
            raise _refuse(owner, "arrays")
        if owner.constrType():
            self.read(idl.decl())
        return Member(c_name(declarator.identifier()), self.type_of(idl, owner))

    def struct(self, node: Any) -> None:
        members = [
            self.member(m, m.memberType(), d) for m in node.members() for d in m.declarators()
        ]
        name = _name(node)
        variable = any(m.type.variable for m in members)
        type_ = Type(name, name, "record", variable, sum(m.type.min_size for m in members))
        exception = isinstance(node, idlast.Exception)
        self.add(Record(type_, members, node.repoId() if exception else None), name, type_)

    def union(self, node: Any) -> None:
        switch = self.type_of(node.switchType(), node)
        members = []
        for case in node.cases():
            member = self.member(case, case.caseType(), case.declarator())
            member.labels = [
                "default" if label.default() else _literal(label.value(), label.labelKind())
                for label in case.labels()
            ]
            members.append(member)
        name = _name(node)
        variable = any(m.type.variable for m in members)
        type_ = Type(name, name, "record", variable, switch.min_size)
        self.add(Record(type_, members, switch=switch), name, type_)

    def operations(self, node: Any) -> list[Operation]:
        if isinstance(node, idlast.Attribute):
            type_ = self.type_of(node.attrType(), node)
            found = []
            for name in node.identifiers():
                getter = Operation("_get_" + name, [], Parameter("", type_, "result"), [])
                found.append(getter)
                if node.readonly():
                    getter.synonym = name
                else:
                    value = Parameter("value", type_, "in")
                    found.append(Operation("_set_" + name, [value], None, []))
            return found
        if node.contexts():
            raise _refuse(node, "contexts")
        modes = ("in", "out", "inout")
        parameters = [
            Parameter(c_name(p.identifier()), self.type_of(p.paramType(), p), modes[p.direction()])
            for p in node.parameters()
        ]
        result = None
        if node.returnType().kind() != idltype.tk_void:
            result = Parameter("", self.type_of(node.returnType(), node), "result")
        raises = [_name(e) for e in node.raises()]
        return [Operation(node.identifier(), parameters, result, raises, node.oneway())]

    def interface(self, node: Any) -> None:
        if node.abstract() or node.local():
            raise _refuse(node, "abstract and local interfaces")
        ancestors = {
            ancestor.name: ancestor
            for base in node.inherits()
            for ancestor in self.schema.interfaces[_name(base.fullDecl())].lineage
        }
        interface = Interface(_name(node), node.repoId(), list(ancestors.values()))
        self.schema.interfaces[interface.name] = interface
        for content in node.contents():
            if isinstance(content, (idlast.Attribute, idlast.Operation)):
                interface.operations += self.operations(content)
            else:
                self.read(content)

    def read(self, node: Any) -> None:
        if isinstance(node, idlast.Module):
            for definition in node.definitions():
                self.read(definition)
        elif isinstance(node, idlast.Interface):
            self.interface(node)
        elif isinstance(node, (idlast.Struct, idlast.Exception)):
            self.struct(node)
        elif isinstance(node, idlast.Union):
            self.union(node)
        elif isinstance(node, idlast.Enum):
            type_ = _scalar(_name(node), 4)
            self.add(Enum(type_, [_name(e) for e in node.enumerators()]), type_.c, type_)
        elif isinstance(node, idlast.Typedef):
            for declarator in node.declarators():
                name = _name(declarator)
                target = self.member(node, node.aliasType(), declarator).type
                self.add(Alias(name, target), name, target.renamed(name))
        elif isinstance(node, idlast.Const):
            self.type_of(node.constType(), node)
            value = _literal(node.value(), node.constKind())
            self.schema.declarations.append(Constant(_name(node), value))
        elif isinstance(node, idlast.Forward):
            self.schema.forwards.append(_name(node))
        else:
            raise _refuse(node, type(node).__name__ + " declarations")


def read_schema(tree: Any) -> Schema:
    reader = _Reader()
    for node in tree.declarations():
        reader.read(node)
    return reader.schema
