import sysconfig

import pytest

from framesafe._cli.main import main
from framesafe._engine import switch


@pytest.fixture
def info(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr(switch, "level", None)
    monkeypatch.setattr(sysconfig, "get_path", lambda name: str(tmp_path))

    def info(absence, **configuration):
        monkeypatch.setattr(switch, "absence", absence)
        monkeypatch.setattr(sysconfig, "get_config_var", configuration.get)
        assert main(["info"]) == 0
        return capsys.readouterr().out

    return info


def test_the_advice_avoids_the_caches_and_tells_missing_headers_apart(info, tmp_path):
    assert "python3-dev" in info("was not built")
    (tmp_path / "Python.h").touch()
    advice = info("was not built")
    assert "python3-dev" not in advice
    assert "--no-cache-dir" in advice
    assert "--reinstall-package framesafe --no-cache" in advice


def test_installing_again_is_not_advised_where_it_cannot_help(info):
    for text in (info(""), info(switch.STALE), info("was not built", Py_GIL_DISABLED=1)):
        assert "Repeat the command" not in text
