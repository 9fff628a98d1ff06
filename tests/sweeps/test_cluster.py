"""A real Dask cluster on this machine's loopback interface."""

import asyncio
import contextlib
import os
import signal
import socket
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import dask
import pytest
from distributed import Client, LocalCluster

import commgames
from commgames import InputError
from commgames.sweeps.running import executors
from commgames.sweeps.running.one_block import BlockRunner


@pytest.fixture(autouse=True)
def patience():
    """A local cluster gives up a killed worker after 15 s, which a slow machine may need."""
    with dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}):
        yield


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=50,
    )


def sweep_on(cluster, experiment):
    return commgames.sweep(experiment, "r.jsonl", scheduler=cluster.scheduler_address)


@pytest.mark.skipif(sys.platform != "linux", reason="finds the worker through /proc")
@pytest.mark.slow
def test_a_cluster_gets_the_plug_in_and_survives_a_killed_worker(experiment, gate, unbroken):
    with ThreadPoolExecutor(1) as thread, local_cluster(2) as cluster:
        sweep = thread.submit(sweep_on, cluster, experiment)
        try:
            status = Path(f"/proc/{gate()}/status").read_text()
            Path("slow.py").unlink()  # from now on a new process has only the copy that was sent
            os.kill(int(status.split("PPid:")[1].split()[0]), signal.SIGKILL)
        finally:
            gate.open()
        assert sweep.result(timeout=120) == unbroken[0]


@pytest.mark.slow
def test_a_worker_may_die_just_as_its_result_arrives(experiment, unbroken, monkeypatch):
    gather, statuses = Client._gather, []

    async def gather_then_kill(client, futures, **options):
        results = await gather(client, futures, **options)
        if not statuses:
            future = futures[0] if isinstance(futures, list) else futures
            statuses.append(future.status)
            os.kill(worker.pid, signal.SIGKILL)
            while future.status == "finished":
                await asyncio.sleep(0.01)
            statuses.append(future.status)
        return results

    monkeypatch.setattr(Client, "_gather", gather_then_kill)
    with local_cluster(1) as cluster:
        (worker,) = cluster.workers.values()
        assert sweep_on(cluster, experiment) == unbroken[0]
    assert statuses == ["finished", "lost"]


@pytest.mark.slow
def test_a_broken_connection_is_no_fault_of_the_protocol(experiment, unbroken, monkeypatch):
    gather = Client._gather

    async def break_once(*arguments, **options):
        monkeypatch.setattr(Client, "_gather", gather)
        raise ConnectionResetError

    monkeypatch.setattr(Client, "_gather", break_once)
    with local_cluster(1) as cluster:
        assert sweep_on(cluster, experiment) == unbroken[0]
    assert Client._gather is gather


def test_a_task_that_fails_is_recorded_and_not_repeated_for_ever(experiment, monkeypatch):
    def fail(parcel, block):
        raise OSError("no room for the plug-in")

    monkeypatch.setattr(executors, "run_on_cluster", fail)
    with local_cluster(1) as cluster:
        rows = sweep_on(cluster, experiment)
    assert [(row.verdict, "no room" in row.reason) for row in rows] == [("faulty", True)] * 2


@pytest.mark.slow
def test_a_restart_of_the_cluster_is_no_fault_of_the_protocol(experiment, gate, unbroken):
    with ThreadPoolExecutor(1) as thread, local_cluster(1) as cluster:
        sweep = thread.submit(sweep_on, cluster, experiment)
        try:
            gate()
            with Client(cluster, set_as_default=False) as operator:
                operator.restart()
        finally:
            gate.open()
        assert sweep.result(timeout=120) == unbroken[0]


@pytest.mark.slow
def test_a_lost_scheduler_stops_the_sweep_and_it_resumes(experiment, gate, unbroken, monkeypatch):
    monkeypatch.setattr(executors, "_CONNECTING_SECONDS", 3)
    with ThreadPoolExecutor(1) as thread, local_cluster(1) as cluster:
        sweep = thread.submit(sweep_on, cluster, experiment)
        try:
            gate()
            cluster.shutdown_scheduler = False  # or closing would wait 30 s for it
            cluster.sync(cluster.scheduler.close)
            with pytest.raises(InputError, match="lost the scheduler"):
                sweep.result(timeout=120)
        finally:
            gate.open()
    assert "worker failed" not in Path("r.jsonl").read_text()
    assert commgames.sweep(experiment, "r.jsonl") == unbroken[0]


def test_a_scheduler_without_workers_is_mentioned(capsys):
    with local_cluster(0) as cluster, executors.cluster(cluster.scheduler_address):
        assert "waiting for a worker" in capsys.readouterr().err


def test_a_scheduler_that_is_not_there_is_bad_input(experiment, monkeypatch):
    monkeypatch.setattr(executors, "_CONNECTING_SECONDS", 0.3)
    with socket.socket() as reserved:  # bound by this test and not listening
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach a Dask scheduler"):
            commgames.sweep(experiment, scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


@pytest.mark.slow
@pytest.mark.parametrize(("zeros", "cause"), [(0, "no answer"), (64, "Dask's protocol")])
def test_a_server_that_is_silent_or_no_scheduler_gives_one_error(experiment, zeros, cause):
    impatient = (
        "from commgames.cli.main import main; from commgames.sweeps.running import executors; "
        "executors._CONNECTING_SECONDS = 1; main()"
    )
    with socket.create_server(("127.0.0.1", 0)) as server:
        address, calls = f"tcp://127.0.0.1:{server.getsockname()[1]}", []

        def answer():
            calls.append(server.accept()[0])
            calls[0].sendall(bytes(zeros))

        threading.Thread(target=answer, daemon=True).start()
        command = [sys.executable, "-c", impatient, "sweep", experiment, "--scheduler", address]
        command += ["--out", "r.jsonl"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        for call in calls:
            call.close()
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.slow
def test_a_scheduler_that_stops_answering_is_lost(experiment, gate, unbroken, cli, monkeypatch):
    monkeypatch.setattr(executors, "_SILENT_SECONDS", 1)
    thaw = threading.Event()

    def freeze():
        gate()
        cluster.loop.add_callback(thaw.wait, 120)

    with local_cluster(1) as cluster:
        threading.Thread(target=freeze).start()
        try:
            done = cli("sweep e.toml --out r.jsonl --scheduler", cluster.scheduler_address)
        finally:
            thaw.set()
            gate.open()
    assert (done.code, "lost the scheduler" in done.err) == (2, True)
    assert "Traceback" not in done.err
    assert commgames.sweep(experiment, "r.jsonl") == unbroken[0]


def test_blocks_that_arrived_before_the_loss_are_kept(experiment, monkeypatch):
    runner, blocks = BlockRunner(), []

    def submit(parcel, block):
        if len(blocks) == 2:
            raise executors.SchedulerLost("lost")
        blocks.append(block)
        future = Future()
        future.set_result(runner.run(parcel, block))
        return future

    executor = executors.Executor(submit, lambda: 2, False)
    monkeypatch.setattr(executors, "cluster", lambda address: contextlib.nullcontext(executor))
    with contextlib.closing(runner), pytest.raises(InputError, match="lost"):
        commgames.sweep(experiment, "r.jsonl", scheduler="a stand-in")
    assert [row.trials for row in commgames.load_results("r.jsonl")] == [sum(map(len, blocks))]
