"""What `/metrics` tells Prometheus."""

import time
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from covey.live import Receiver

_BUCKETS = (0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)


class Metrics(Collector):
    def __init__(self, receiver: Receiver) -> None:
        self._receiver = receiver
        self.registry = registry = CollectorRegistry()
        self.decisions = Counter(
            "covey_decisions", "Posted rows, by outcome.", ("model", "outcome"), registry=registry
        )
        self.latency = Histogram(
            "covey_decision_seconds",
            "From the arrival of a request's rows to its answer.",
            ("model",),
            buckets=_BUCKETS,
            registry=registry,
        )
        ProcessCollector(registry=registry)
        registry.register(self)

    def collect(self) -> Iterator[Metric]:
        waiting = len(self._receiver.line)
        yield GaugeMetricFamily("covey_queue_length", "Requests that wait for a decision.", waiting)
        lag = GaugeMetricFamily(
            "covey_fold_lag_seconds",
            "The age of the oldest answered row that the results lack.",
            labels=["model"],
        )
        size = GaugeMetricFamily(
            "covey_index_bytes",
            "The size of a model's index when it was loaded. 0 while it has none.",
            labels=["model"],
        )
        for name, model in self._receiver.models.items():
            index = model.index
            lag.add_metric([name], max(0, time.monotonic() - model.behind_since))
            size.add_metric([name], index.groups.nbytes if index else 0)
        yield from (lag, size)
