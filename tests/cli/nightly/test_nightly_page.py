"""Runs the commands of the page on the nightly job, its cron line and its units included."""
import configparser
import json
import re

from pages import ROOT, follow_page, run_as_reader


def blocks(language):
    page = (ROOT / "docs/guides/nightly.md").read_text()
    return re.findall(rf"^```{language}\n(.*?)^```$", page, re.S | re.M)


def test_the_page_prints_what_it_shows_and_its_schedulers_run_the_job(tmp_path):
    assert follow_page("guides/nightly.md", tmp_path) == 2
    units = configparser.ConfigParser()
    units.read_string("\n".join(blocks("systemd")))
    cron_command = blocks("crontab")[0].split(maxsplit=5)[5]
    service_command = f"cd {units['Service']['WorkingDirectory']} && {units['Service']['ExecStart']}"
    for command in (cron_command, service_command):
        (tmp_path / "summary.json").unlink()
        run_as_reader(["sh", "-c", command.replace("/srv/routes", str(tmp_path))], tmp_path)
        assert json.loads((tmp_path / "summary.json").read_text())["status"] == {"optimal": 2}
    assert "nothing much changed since the earlier run" in (tmp_path / "report.html").read_text()
