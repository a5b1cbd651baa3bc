"""A run's folder, with stand-ins for the reports."""

import sapengine
from sapengine.audit.run_folder import write_run


def run_into(out, path, look="final", *, formats=("html",), force=False, deviation=None, data=None):
    plan = sapengine.load(path)
    result = sapengine.run(plan, look, data, deviation=deviation)
    reports = {f"report.{format}": f"closed\n{look}\n".encode() for format in formats}
    opened = {name: f"open\n{look}\n".encode() for name in reports} if result.open_summary else None
    return write_run(out, plan, result, reports, opened, command=["run"], data_folder=data, templates={}, force=force)
