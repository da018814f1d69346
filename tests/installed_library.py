"""Programs in C that are built against the installed files alone."""

import shutil

import pytest

from harness import ROOT
from installation import EXAMPLES, LIB, PREFIX, help_of, serve_example, shell

# It builds on the IDL of DAIS, and has names that C and C++ keep for themselves.
PUMP_IDL = """
#include "DAISCommon.idl"
module Works {
  struct Duty { DAIS::ResourceID id; string class; double flow; };
  typedef sequence<Duty> Duties;
  exception Jammed { long register; };
  interface Pump {
    Duties plan(in string new, in long count);
    void delete() raises (Jammed);
  };
};
"""

PUMP_C = r"""
#include "pump.h"
#include <dais/dais.h>
#include <stdio.h>

static Works_Duties *plan(PortableServer_Servant s, const char *name, CORBA_long count,
                          CORBA_Environment *ev)
{
    Works_Duties *duties = Works_Duties__alloc();
    *duties = (Works_Duties){count, count, Works_Duties_allocbuf(count), CORBA_TRUE};
    for (int i = 0; i < count; i++)
        duties->_buffer[i] = (Works_Duty){{7, i}, CORBA_string_dup(name), 1.5 * i};
    return duties;
}

static void jam(PortableServer_Servant s, CORBA_Environment *ev)
{
    Works_Jammed *jammed = Works_Jammed__alloc();
    jammed->register_ = 40001;
    CORBA_exception_set(ev, CORBA_USER_EXCEPTION, ex_Works_Jammed, jammed);
}

int main(int argc, char **argv)
{
    PortableServer_ServantBase__epv base = {0};
    POA_Works_Pump__epv epv = {.plan = plan, .delete_ = jam};
    POA_Works_Pump__vepv vepv = {&base, &epv};
    POA_Works_Pump servant = {NULL, &vepv};
    CORBA_Environment ev;
    CORBA_exception_init(&ev);
    CORBA_ORB orb = CORBA_ORB_init(&argc, argv, "", &ev);
    PortableServer_POA poa = CORBA_ORB_resolve_initial_references(orb, "RootPOA", &ev);
    PortableServer_POAManager_activate(PortableServer_POA__get_the_POAManager(poa, &ev), &ev);
    POA_Works_Pump__init(&servant, &ev);
    Works_Pump pump = PortableServer_POA_servant_to_reference(poa, &servant, &ev);

    const Works_Duty *last = &Works_Pump_plan(pump, "night", 3, &ev)->_buffer[2];
    printf("%s %g %d\n", last->class_, last->flow, (int)last->id.fragment);
    Works_Pump_delete(pump, &ev);
    printf("%d\n", ((Works_Jammed *)CORBA_exception_value(&ev))->register_);
    DAIS_Server server = CORBA_ORB_string_to_object(orb, argv[1], &ev);
    printf("%d\n", CORBA_Object_is_a(server, DAIS_Server__id, &ev));
    CORBA_ORB_destroy(orb, &ev);
    return 0;
}
"""

ON_LOOPBACK = "-ORBendPoint giop:tcp:127.0.0.1:"


def test_a_client_builds_with_pkg_config_and_hears_from_the_daemon(installed):
    folder = installed.folder
    shutil.copy(EXAMPLES / "subscribe.c", folder)
    build = "cc -Wall -Werror -MD subscribe.c $(pkg-config --cflags --libs dais) -o subscribe"
    shell(build, folder)
    used = (folder / "subscribe.d").read_text() + shell("ldd subscribe", folder).stdout
    assert f"{PREFIX}/include/dais/dais.h" in used and f"{LIB}/libdais.so" in used
    assert str(ROOT) not in used.replace(str(PREFIX), "")

    server = serve_example(installed)
    server.dais("write", "/plant/Dosing/AIC-301.SP", "0.75")
    script = f'./subscribe {ON_LOOPBACK} "$1" /plant/Dosing/AIC-301.SP/value 1'
    assert shell(script, folder, server.address).stdout == "0.75 good\n"


def test_the_example_in_the_compilers_help_gives_a_working_program(installed):
    installed.file("pump.idl", PUMP_IDL)
    installed.file("main.c", PUMP_C)
    shell("set -e\n" + help_of("dais-idl").split("Examples:")[1], installed.folder)
    done = shell(f'./pump {ON_LOOPBACK} "$1"', installed.folder, installed.serve().address)
    assert done.stdout == "night 3 2\n40001\n1\n"


def test_files_that_share_an_include_go_into_one_program(installed):
    (installed.folder / "my idl").mkdir()
    common = (
        "\ufeff#pragma once\r\ninterface Far; // Süd\r\ninterface Base { Far put(in TEXT t); };"
    )
    installed.file("my idl/common.idl", common)
    for name, stem in (("A", "1st.api"), ("B", "second-api")):
        body = f"typedef sequence<long> {name}s;\ninterface {name} : Base {{ {name}s get(); }};\n"
        installed.file(f"{stem}.idl", "#include <common.idl>\n" + body)
    main = "int main(int n, char **v) { return n > 1 && A_get(0, 0) && B_put(0, *v, 0); }\n"
    installed.file("main.c", '#include "1st.api.h"\n#include "second-api.h"\n' + main)
    script = """set -e
        dais-idl 1st.api.idl -I 'my idl' -D'TEXT=/* a b */ string' --output='out put' second-api.idl
        cd 'out put'
        cc -Wall -Wextra -Werror -I. -c ../main.c *.c *.cc $(pkg-config --cflags dais omniORB4)
        c++ *.o $(pkg-config --libs dais omniORB4)
        ./a.out"""
    shell(script, installed.folder)


@pytest.mark.parametrize(
    "arguments, status, message",
    [
        ("", 2, "give an IDL file"),
        ("--frobnicate bad.idl", 2, "--frobnicate"),
        ("none.idl", 1, "none.idl: there is no such file"),
        ("bad.idl", 1, "bad.idl:2: Syntax error"),
        ("stray.idl", 1, "stray.idl:2: only ASCII"),
        ("'$(touch x.h).idl'", 1, "$(touch x.h).idl:2: Syntax error"),
        ("any.idl", 1, "any.idl:2: the C binding does not support this type"),
    ],
)
def test_the_compiler_names_what_is_wrong(tmp_path, arguments, status, message):
    for name in ("bad.idl", "$(touch x.h).idl"):
        (tmp_path / name).write_text("module M {\nstruct {};\n};\n")
    (tmp_path / "stray.idl").write_bytes(b'const string S = "\xe9";\n\xa0interface I {};\n')
    (tmp_path / "any.idl").write_text("module M {\nstruct S { any a; };\n};\n")
    assert message in shell(f"dais-idl {arguments}", tmp_path, status=status).stderr
    assert not list(tmp_path.glob("*.h"))
