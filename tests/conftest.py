import pytest

from harness import BUILDS, PLANT, Site


@pytest.fixture
def site(tmp_path):
    """Tests run the programs built with ASan and UBSan."""
    made = Site(BUILDS["asan"], tmp_path)
    yield made
    made.close()


@pytest.fixture
def plain_site(tmp_path):
    """For tests of size, and those that a sanitizer would get in the way of."""
    made = Site(BUILDS["plain"], tmp_path)
    yield made
    made.close()


@pytest.fixture
def server(site):
    return site.serve(*PLANT)


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter is None or hasattr(config, "workerinput"):
        return

    def count(*outcomes):
        return sum(len(reporter.stats.get(outcome, [])) for outcome in outcomes)

    skipped = f", {count('skipped')} skipped" if count("skipped") else ""
    reporter.write_line(f"{count('passed')} passed, {count('failed', 'error')} failed{skipped}")
