import _thread
import html
import json
import os
import pickle
import re
import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pidcert
import pytest

ROOT = Path(__file__).parents[2]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(pidcert.__file__).parents[1])}
SPEC = "input K, L = 1\nplant K*exp(-L*s)/(4*s + 1)\ncontroller pi(kp = 2, ki = 0.5)\nrequire gain_margin >= 2\n"


def command(*arguments, text=""):
    call = [sys.executable, "-m", "pidcert", *arguments]
    return subprocess.run(call, input=text, capture_output=True, text=True, env=ENVIRONMENT, check=False)


def test_a_proof_from_python_is_the_command_s_proof(tmp_path):
    path = tmp_path / "loop.pid"
    path.write_text(SPEC)
    report = pidcert.run(path, K=0.1, L="1/2")
    assert report.to_json() == command("run", str(path), "--set", "K=0.1", "--set", "L=1/2", "--json").stdout
    assert command("verify", "-", text=report.certificate()).returncode == 0
    assert command("run", str(path), "--set", "K=2").returncode == 1
    assert command("nonsense").returncode == 2


def test_an_enclosure_is_rounded_outward():
    for gain in np.linspace(0.1, 1.5, 15):
        report = pidcert.run(SPEC, K=gain)
        low, high = map(Decimal, json.loads(report.to_json())["results"][0]["value"])
        value = report.results[0].value
        assert Decimal(value.low) <= low and high <= Decimal(value.high)


def test_verify_rejects_an_altered_claim():
    certificate = pidcert.run(SPEC, K=2).certificate()
    honest = pidcert.verify(certificate)
    assert (honest.holds, honest.verdict, honest.flaws) == (True, "refuted", [])
    forged = pidcert.verify(certificate.replace('"refuted"', '"proved"'))
    assert not forged and forged.flaws
    with pytest.raises(pidcert.SpecError):
        pidcert.verify("no certificate")


def test_an_error_has_its_place_and_pickles():
    with pytest.raises(ValueError) as caught:
        pidcert.run("require stable\nplant 1/2s\ncontroller 1")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column, error.help) == (2, 9, "write 1/(2*s) or (1/2)*s")
    with pytest.raises(pidcert.SpecError):
        pidcert.run(SPEC, K="1\nfind margins")


def test_a_report_pickles_whole():
    report = pidcert.run(SPEC, K=1)
    copy = pickle.loads(pickle.dumps(report))
    assert (copy.to_json(), str(copy), copy.certificate()) == (report.to_json(), str(report), report.certificate())
    assert pickle.loads(pickle.dumps(report.results[0])).value == report.results[0].value


def test_a_notebook_gets_the_page_in_a_frame_of_its_own():
    report = pidcert.run('title "<b>"\n' + SPEC, K=1)
    (inside,) = re.fullmatch(
        r'<div><iframe [^<>]*sandbox="allow-scripts"[^<>]*srcdoc="([^"<>]*)"></iframe></div>', report._repr_html_()
    ).groups()
    assert html.unescape(inside) == report.to_html()
    assert "default-src 'none'" in report.to_html() and "<h1>&lt;b&gt;" in report.to_html()


def test_an_audit_has_a_report_for_each_row_good_or_bad():
    frame = pd.DataFrame({"tag": list("abcde"), "k": [1, 2, np.nan, "Bad", np.inf], "L": [np.nan, 1.0, 1.0, 1.0, 1.0]})
    for rows in [frame, frame.to_dict("records")]:
        reports = pidcert.audit(SPEC, rows)
        assert [report.verdict for report in reports] == ["proved", "refuted", "error", "error", "error"]
        assert [bool(report) for report in reports] == [True, False, False, False, False]
        assert np.pi / 2 in reports[1].results[0].value and "Bad" in str(reports[3])
        assert pidcert.verify(reports[1].certificate()).verdict == "refuted"
    assert pidcert.audit(SPEC, []) == []
    with pytest.raises(pidcert.SpecError, match="no column is named K"):
        pidcert.audit(SPEC, frame[["tag"]])


def test_a_fit_from_columns_is_the_command_s_fit():
    path = ROOT / "examples" / "bump.csv"
    trend = pd.read_csv(path, comment="#", parse_dates=["Timestamp"])
    expected = json.loads(command("fit", str(path), "--json").stdout)["parameters"]
    for times in [trend["Timestamp"], trend["Timestamp"].to_numpy()]:
        found = pidcert.fit(times, trend["TC204.OP"], trend["TC204.PV"])
        assert found.time_unit == "sec" and {name: dict(ends) for name, ends in found.parameters.items()} == expected
    assert pidcert.run(found.spec).verdict == "proved"
    with pytest.raises(pidcert.SpecError, match="never moves"):
        pidcert.fit(range(50), [1] * 50, range(50))


def test_long_work_lets_other_threads_run_and_stops_on_ctrl_c():
    # Left alone, these rows would take many minutes. The timer's thread needs the interpreter's lock.
    spec = "input L\nplant exp(-L*s)/(s + 1)^3\ncontroller pi\nrequire peak_sensitivity <= 1.6\nfind optimum(maximize = ki)"
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        pidcert.audit(spec, [{"L": 1.5}] * 5000)
    assert pidcert.run(SPEC, K=1)


def test_the_manual_s_examples_run():
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)
    assert len(blocks) >= 3
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], env=ENVIRONMENT, check=True)


def test_an_enclosure_compares_only_where_its_ends_agree():
    enclosure = pidcert.Enclosure(1.0, 2.0)
    assert enclosure >= 1 and enclosure <= 2 and 0.5 < enclosure < 3
    assert not enclosure > 2 and not enclosure < 1
    with pytest.raises(ValueError, match="cannot be told from 1.5"):
        _ = enclosure > 1.5
