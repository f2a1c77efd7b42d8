"""Short ways to write events, and the traces that several tests share."""


def begin(txn, read_ts, **more):
    return {"event": "begin", "txn": txn, "read_ts": read_ts, **more}


def read(txn, key, value=None, **more):
    return {"event": "read", "txn": txn, "key": key, **({} if value is None else {"value": value}), **more}


def write(txn, key, value, **more):
    return {"event": "write", "txn": txn, "key": key, "value": value, **more}


def remove(txn, key, **more):
    return {"event": "remove", "txn": txn, "key": key, **more}


def prepare(txn, ts):
    return {"event": "prepare", "txn": txn, "prepare_ts": ts}


def commit(txn, ts=None, **more):
    return {"event": "commit", "txn": txn, **({} if ts is None else {"commit_ts": ts}), **more}


def abort(txn):
    return {"event": "abort", "txn": txn}


def stable(ts):
    return {"event": "set_stable", "ts": ts}


def oldest(ts):
    return {"event": "set_oldest", "ts": ts}


def during(event, call, returned=None):
    return {**event, "call": call, **({} if returned is None else {"return": returned})}


def transaction(txn, client, *ops, **more):
    return {"event": "commit", "txn": txn, "client": client, "ops": list(ops), **more}


def late_commit(seen, key="k1", value="a"):
    """A prepared transaction commits inside the snapshot of one that has begun, which then reads `seen`."""
    return [begin("t1", 1), write("t1", key, value), prepare("t1", 3), begin("t2", 5),
            read("t2", key, status="prepare_conflict"), commit("t1", 4), read("t2", key, seen)]


ROLLBACK_TO_STABLE = {"event": "rollback_to_stable"}
SOUND = late_commit("a")
FAULTY = late_commit(None)
LONG_FORK = [transaction("t1", "a", ["w", "x", 1]), transaction("t2", "b", ["w", "y", 1]),
             transaction("t3", "c", ["r", "x", 1], ["r", "y", None]),
             transaction("t4", "d", ["r", "x", None], ["r", "y", 1])]
