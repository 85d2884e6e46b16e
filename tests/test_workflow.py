"""The hosted workflows cannot be run here, so hold them against the README and the command."""

import re
import shlex

import pytest
import yaml
from lessons import ROOT

from lecture_lib.classroom.cli import _parser
from lecture_lib.classroom.frames.cache import SETTING

FLOWS = {
    path.stem: yaml.safe_load(path.read_text(encoding="utf-8"))
    for path in sorted(ROOT.glob(".github/workflows/*.yml"))
}
EVENTS = {name: set(flow[True]) for name, flow in FLOWS.items()}  # YAML reads "on" as true
JOBS = {f"{name}/{key}": job for name, flow in FLOWS.items() for key, job in flow["jobs"].items()}


def commands(job):
    return [step["run"] for step in JOBS[job]["steps"] if "run" in step]


def step_using(action):
    (step,) = (s for s in JOBS["course/site"]["steps"] if s.get("uses", "").startswith(action))
    return step


@pytest.mark.parametrize("job", ["course/test", "systems/test", "newest/test"])
def test_it_runs_the_readmes_test_command(job):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (command,) = re.findall(r"(?m)^(.*\S) +# run the tests", readme)
    assert command in commands(job)


def test_it_runs_the_scripts_for_older_environments():
    scripts = [line.split()[1] for line in commands("course/older") if line.startswith("bash ")]
    assert scripts == [".ci/oldest", ".ci/colab"]
    assert all((ROOT / script).is_file() for script in scripts)


def test_it_publishes_with_commands_that_exist_at_the_address_of_its_pages():
    (step,) = (s for s in JOBS["course/site"]["steps"] if "copula-course " in s.get("run", ""))
    address = "https://example.org/copulas/"
    line = step["run"].partition("copula-course ")[2].replace("$ADDRESS", address)
    site = _parser().parse_args(shlex.split(line))
    assert (site.command, site.slides, site.still, site.url) == ("site", True, False, address)
    asked = step_using("actions/configure-pages")["id"]
    assert step["env"] == {"ADDRESS": f"${{{{ steps.{asked}.outputs.base_url }}}}"}
    assert site.out.as_posix() == step_using("actions/upload-pages-artifact")["with"]["path"]


def test_the_frames_are_kept_between_builds_and_are_not_published_twice():
    cache = step_using("actions/cache")["with"]
    assert cache["path"] == f"${{{{ env.{SETTING} }}}}"
    assert cache["key"].startswith(cache["restore-keys"]) and "github.sha" in cache["key"]
    assert "build/site" not in JOBS["course/site"]["env"][SETTING]


def test_publishing_waits_only_for_linux_and_can_be_started_by_hand():
    assert {job["runs-on"] for job in FLOWS["course"]["jobs"].values()} == {"ubuntu-latest"}
    assert (JOBS["course/publish"]["needs"], JOBS["course/site"]["needs"]) == ("site", "test")
    assert "workflow_dispatch" in EVENTS["course"]
    only_main = "github.event_name != 'pull_request' && github.ref == 'refs/heads/main'"
    assert JOBS["course/site"]["if"] == only_main


def test_the_schedule_has_a_file_of_its_own():
    scheduled = {name: events for name, events in EVENTS.items() if "schedule" in events}
    assert scheduled == {"newest": {"schedule", "workflow_dispatch"}}


@pytest.mark.parametrize("job", JOBS)
def test_every_job_has_a_time_limit(job):
    assert 0 < JOBS[job]["timeout-minutes"] <= 90


def test_the_one_job_that_may_write_runs_no_code_of_ours():
    assert all(flow["permissions"] == {"contents": "read"} for flow in FLOWS.values())
    writers = [name for name, job in JOBS.items() if "write" in job.get("permissions", {}).values()]
    assert writers == ["course/publish"] and not commands("course/publish")


def test_each_action_has_one_version():
    used = {step["uses"] for job in JOBS.values() for step in job["steps"] if "uses" in step}
    assert len({action.partition("@")[0] for action in used}) == len(used)
