#!/usr/bin/python3
"""Submits a job to a percolab server and prints its averages as they come in.

Usage: submit_and_watch.py CLIENT.json
Needs Debian's python3-grpcio, python3-protobuf and protobuf-compiler-grpc.
"""

import importlib
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import ModuleType

import grpc  # type: ignore[import]

PROTO_ROOT = Path(__file__).resolve().parent.parent / "proto"


def compile_protos(*names: str) -> list[ModuleType]:
    """Runs protoc and imports the named modules. A larger program would keep protoc's output."""
    with tempfile.TemporaryDirectory() as out:
        subprocess.run(
            ["protoc", f"-I{PROTO_ROOT}", f"--python_out={out}", f"--grpc_out={out}",
             f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
             *PROTO_ROOT.glob("percolab/v1/*.proto")], check=True)
        sys.path.insert(0, out)
        return [importlib.import_module(f"percolab.v1.{name}") for name in names]


def open_channel(access_file: Path) -> grpc.Channel:
    access = json.loads(access_file.read_bytes())
    credentials = grpc.composite_channel_credentials(
        grpc.ssl_channel_credentials(access["certificate"].encode()),
        grpc.access_token_call_credentials(access["token"]))
    options = [("grpc.ssl_target_name_override", "percolab"), ("grpc.enable_http_proxy", 0)]
    return grpc.secure_channel(access["address"], credentials, options)


def submit_and_watch(channel: grpc.Channel) -> None:
    jobs, calls, stubs = compile_protos("job_pb2", "job_service_pb2", "job_service_pb2_grpc")
    service = stubs.JobServiceStub(channel)
    spec = jobs.JobSpec(model=jobs.MODEL_BOND, dim=2, p=[0.5], sizes=[16, 32, 64], runs=20_000)
    job = service.SubmitJob(spec, timeout=30)
    print(f"job {job.id}, seed {job.spec.seed}")

    request = calls.WatchJobRequest(job=str(job.id), with_results=True)
    for update in service.WatchJob(request):
        print(f"{update.job.fraction_done:.0%} done", flush=True)
        for row in update.results.rows:
            print(f"  L={row.size} runs={row.runs} "
                  f"wrap_x={row.wrap_x.mean:.5f} +- {row.wrap_x.error:.5f}", flush=True)


def main() -> None:
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    try:
        with open_channel(Path(sys.argv[1])) as channel:
            submit_and_watch(channel)
    except grpc.RpcError as error:
        sys.exit(f"{error.code().name}: {error.details()}")
    except (OSError, ValueError, KeyError) as error:
        sys.exit(f"cannot use {sys.argv[1]}: {error}")


if __name__ == "__main__":
    main()
