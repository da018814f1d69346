"""An OPC UA server through the gateway and a mirror, as an old DAIS client sees it."""

import re

from gateways import eventually, running
from harness import ROOT, free_port, frozen
from mirrors import GOOD, LAST_KNOWN
from test_combat import dais_time
from tcl import watching
from web import Web, at

SENSOR_FAILURE, ABOVE_ITS_UNITS = 0x110, 0x156


def test_an_old_client_reads_an_opc_ua_source(plain_site, tmp_path):
    guide = (ROOT / "docs/opcua.md").read_text()
    names = re.search(r"```csv\n(.*?)```", guide, re.DOTALL)[1].replace("   ", "")
    port = free_port()
    with running(tmp_path) as programs:
        server = programs.server(port)
        gateway = programs.gateway("inbound", f"opc.tcp://127.0.0.1:{port}", "--timeout", "4")
        mirror = f"boiler={gateway.url}"
        daisd = plain_site.serve("--mirror", mirror, plain_site.file("names.csv", names))

        def ems(*arguments, **options):
            return daisd.dais("--view", "source:EMS", *arguments, **options)

        def values():
            return daisd.values("/plant/boiler/Boiler")

        eventually(lambda: "81.5" in ems("read", "/TIC-106/value", status=None).stdout)
        temperature = "/plant/boiler/Boiler/Temperature"
        for item, value in [("engineeringUnit", "°C"), ("minValue", 0), ("maxValue", 150)]:
            assert values()[f"{temperature}/{item}"] == value
        assert Web(daisd).read("boiler:nsu=urn:test:plant;s=Types/Int64")["value"] == -(2**53) - 1

        with watching(daisd, "source:EMS", "/TIC-106/value") as callback:

            def heard(*expected):
                """The time of the next callback that has this value and quality."""
                while True:
                    value, quality, time = callback()
                    if (value, quality) == expected:
                        return time

            heard(81.5, GOOD)
            server(
                "set", "Boiler/Temperature", 135, "UncertainEngineeringUnitsExceeded", 0x600, at(7)
            )
            assert heard(135, ABOVE_ITS_UNITS) == dais_time(at(7))
            server("set", "Boiler/Temperature", 135, "BadSensorFailure")
            heard(135, SENSOR_FAILURE)

            ems("write", "/TIC-106/value", 99)
            assert server("get", "Boiler/Temperature")["value"] == 99
            heard(99, GOOD)
            # Within EURange, so it is the server that refuses.
            assert "BadOutOfRange" in ems("write", "/TIC-106/value", 145, status=1).stderr
            daisd.dais("write", "/plant/boiler/Boiler/Interlocked/value", 2, status=1)
            assert server("get", "Boiler/Interlocked")["value"] == 1

            with frozen(server):
                heard(99, LAST_KNOWN)
                ems("write", "/TIC-106/value", 100, status=1)
            heard(99, GOOD)
            assert server("get", "Boiler/Temperature")["value"] == 99

            server.kill()
            heard(99, LAST_KNOWN)
            server = programs.server(port, "--revised")
            heard(90.5, GOOD)

        ems("write", "/TIC-106.SP/value", 85)
        for name, value in [("Setpoint", 85), ("Starts", 7.5), ("Pressure", 4.25)]:
            assert server("get", f"Boiler/{name}")["value"] == value
            eventually(lambda: values().get(f"/plant/boiler/Boiler/{name}/value") == value)
        assert values()[f"{temperature}/maxValue"] == 200
        assert not any("Obsolete" in pathname for pathname in values())
        gateway.stop()
