"""The published schema against the product, with stock gRPC on the other side."""

import os
import time

import grpc
import numpy as np
import pytest

import sdmm

NARROW = [2**31 - 1, 65521]
# The same, with no offer of 4-byte words.
NOT_OFFERED = list(NARROW)
WIDE = [2**61 - 1, 2**64 - 59]
MIXED = [2**61 - 1, 65521]
TWO_WORDS = [2**127 - 1, 2**89 - 1]


@pytest.fixture
def channel(lab):
    keys = grpc.ssl_channel_credentials(lab.keys("worker-0")[1], *lab.keys("client"))
    options = [("grpc.ssl_target_name_override", "sdmm"), ("grpc.enable_http_proxy", 0)]
    with grpc.secure_channel(lab.addresses[0], keys, options) as channel:
        yield channel


def moduli(primes):
    return np.array(primes, object)[:, None, None]


def residues(rng, primes, rows, cols):
    return rng.integers(2**62, size=(len(primes), rows, cols)).astype(object) ** 3 % moduli(primes)


def packed(array, primes):
    width = 4 if primes is NARROW else -(-max(primes).bit_length() // 64) * 8
    return b"".join(value.to_bytes(width, "little") for value in array.flat)


def chunks(kind, data):
    """Cut in the middle of a row, and of a residue of two words."""
    return [kind(share=data[:8]), kind(share=data[8:])]


def task(messages, primes, rows, inner, cols):
    narrow = primes is NARROW
    return messages.Task(primes=map(str, primes), rows=rows, inner=inner, cols=cols, narrow=narrow)


@pytest.mark.parametrize("primes", [NARROW, NOT_OFFERED, WIDE, MIXED, TWO_WORDS])
def test_a_stock_client_multiplies(schema, channel, rng, primes):
    messages, services = schema
    a, b = residues(rng, primes, 3, 5), residues(rng, primes, 5, 2)
    requests = [messages.MultiplyRequest(task=task(messages, primes, 3, 5, 2))]
    requests += chunks(messages.MultiplyRequest, packed(a, primes) + packed(b, primes))
    first, *rest = services.WorkerStub(channel).Multiply(iter(requests), timeout=30)
    assert first.WhichOneof("part") == "accepted"
    assert first.accepted.narrow == (primes is NARROW)
    assert b"".join(part.reply for part in rest) == packed(a @ b % moduli(primes), primes)


@pytest.mark.parametrize("primes", [NARROW, WIDE, TWO_WORDS])
def test_a_stock_client_stores_queries_lists_and_drops(schema, channel, rng, primes):
    messages, services = schema
    storage = services.StorageStub(channel)
    name, top, bottom = (os.urandom(16) for _ in range(3))
    parts = {top: residues(rng, primes, 3, 5), bottom: residues(rng, primes, 4, 5)}

    def store(id, after):
        shape = task(messages, primes, parts[id].shape[1], 5, 1)
        segment = messages.Segment(matrix=name, id=id, after=after, task=shape)
        requests = [messages.StoreRequest(segment=segment)]
        requests += chunks(messages.StoreRequest, packed(parts[id], primes))
        (answer,) = storage.Store(iter(requests), timeout=30)
        assert answer.HasField("accepted")
        assert answer.accepted.narrow == (primes is NARROW)

    def query(*ids):
        a, b = np.concatenate([parts[id] for id in ids], axis=1), residues(rng, primes, 5, 2)
        head = messages.Query(
            matrix=name, segments=ids, task=task(messages, primes, *a.shape[1:], 2)
        )
        requests = [messages.QueryRequest(query=head)]
        requests += chunks(messages.QueryRequest, packed(b, primes))
        reply = b"".join(part.reply for part in storage.Query(iter(requests), timeout=30))
        assert reply == packed(a @ b % moduli(primes), primes)

    def held():
        found = storage.List(messages.ListRequest(), timeout=30)
        found = [one.holding for one in found if one.holding.matrix == name]
        assert all(one.bytes >= one.rows * one.inner * len(primes) * 4 for one in found)
        return [(one.segments, one.rows, one.inner) for one in found]

    def refusal(call, *arguments):
        with pytest.raises(grpc.RpcError) as caught:
            call(*arguments)
        return caught.value.code()

    assert refusal(store, bottom, top) == grpc.StatusCode.NOT_FOUND
    store(top, b"")
    store(bottom, top)
    assert refusal(store, bottom, top) == grpc.StatusCode.ALREADY_EXISTS
    query(top, bottom)
    assert held() == [(2, 7, 5)]
    storage.Drop(messages.DropRequest(matrix=name, segment=bottom), timeout=30)
    query(top)
    assert held() == [(1, 3, 5)]
    storage.Drop(messages.DropRequest(matrix=name), timeout=30)
    assert held() == []
    assert refusal(query, top) == grpc.StatusCode.NOT_FOUND


@pytest.mark.parametrize("narrow", [False, True])
def test_a_stock_server_is_a_worker(stock_worker, rng, narrow):
    a, b = rng.integers(-9, 9, (4, 6)), rng.integers(-9, 9, (6, 3))
    with sdmm.Cluster(stock_worker(lambda reply, _: reply, narrow=narrow)) as cluster:
        product, report = cluster.matmul(a, b, report=True)
    assert np.array_equal(product, a @ b)
    assert report.primes[0] < 2**31 and report.faults == ()


def test_a_slow_stock_server_is_not_given_up_and_does_not_hang_up(stock_worker):
    patience, peers = 1.0, []

    def dawdle(reply, context):
        time.sleep(0 if peers else 4 * patience)
        peers.append(context.peer())
        return reply

    with sdmm.Cluster(stock_worker(dawdle), patience=patience) as cluster:
        for _ in range(2):
            product, report = cluster.matmul([2, 3], [5, 7], report=True)
            assert (product, report.faults) == (31, ())
    first, second = peers
    assert first == second, "the connection was made again"


def test_a_worker_refuses_to_store_primes_of_mixed_width(schema, channel):
    messages, services = schema
    shape = task(messages, MIXED, 3, 5, 1)
    segment = messages.Segment(matrix=os.urandom(16), id=os.urandom(16), task=shape)
    requests = iter([messages.StoreRequest(segment=segment)])
    with pytest.raises(grpc.RpcError) as refusal:
        list(services.StorageStub(channel).Store(requests, timeout=30))
    assert refusal.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    assert "all narrow, or none" in refusal.value.details()
