"""Run a small bidirectional LSTM. The fitting tools train it; hands and meters are found with it."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from accompanist.bundled import CONFIG

Singles = NDArray[np.float32]
Network = Mapping[str, Singles]  # by the names below; those of a layer end in its number

_WINDOW, _MARGIN = 192, 32  # a long sequence is read in windows, whose edges only give context
_WINDOWS_AT_ONCE = 32
_DOUBT = 0.002  # added to each probability: a network is too sure of itself on music that is new to it


@cache
def bundled_network(name: str) -> Network:
    with np.load(CONFIG / "rhythm" / f"{name}.npz") as stored:
        return {key: stored[key].astype(np.float32) for key in stored.files}


def outputs(network: Network, sequences: Sequence[Singles]) -> list[Singles]:
    """For each sequence, a row for each of its rows."""
    windows, kept = [], []
    for rows in sequences:
        stride = _WINDOW - 2 * _MARGIN if len(rows) > _WINDOW else _WINDOW
        for first in range(0, len(rows), stride):
            start = max(0, min(first - _MARGIN, len(rows) - _WINDOW))
            windows.append(rows[start : start + _WINDOW])
            kept.append(slice(first - start, min(first + stride, len(rows)) - start))
    parts = []
    for first in range(0, len(windows), _WINDOWS_AT_ONCE):
        found = _read(network, windows[first : first + _WINDOWS_AT_ONCE])
        parts += [found[span, column] for column, span in enumerate(kept[first : first + _WINDOWS_AT_ONCE])]
    return np.split(np.concatenate(parts), np.cumsum([len(rows) for rows in sequences])[:-1])


def log_shares(scores: Singles, heads: Mapping[str, int]) -> list[Singles]:
    """The outputs cut into heads of so many classes, each as log probabilities. None rules a class out."""
    found = []
    for head in np.split(scores, np.cumsum([*heads.values()])[:-1], axis=1):
        odds = np.exp(head - head.max(axis=1, keepdims=True))
        found.append(np.log(odds / odds.sum(axis=1, keepdims=True) + _DOUBT))
    return found


def _read(network: Network, windows: Sequence[Singles]) -> Singles:
    """[step, window, output]"""
    sizes = np.array([len(rows) for rows in windows])
    inputs = np.zeros((sizes.max(), len(windows), windows[0].shape[1]), np.float32)
    for column, rows in enumerate(windows):
        inputs[: len(rows), column] = rows
    local = _times(inputs, network["first"])
    local += network["first_bias"]
    values = np.maximum(local, 0, out=local)
    is_past_the_end = np.arange(len(inputs))[::-1, None] >= sizes  # as the backward direction meets them
    for layer in range(sum(name.startswith("memory") for name in network)):
        weights, bias, memory = (network[f"{name}{layer}"] for name in ("input", "bias", "memory"))
        hidden = _remembered(np.stack([values, values[::-1]], axis=1), is_past_the_end, weights, bias, memory)
        values = np.concatenate([hidden[:, 0], hidden[::-1, 1]], axis=-1)
    return _times(np.concatenate([values, local], axis=-1), network["last"]) + network["last_bias"]


def _times(values: Singles, weights: Singles) -> Singles:
    return (values.reshape(-1, len(weights)) @ weights).reshape(*values.shape[:-1], -1)


def _remembered(
    inputs: Singles, is_past_the_end: NDArray[np.bool_], weights: Singles, bias: Singles, memory: Singles
) -> Singles:
    """[step, direction, window, unit]. The gates are in the usual order: input, forget, cell and output."""
    size = memory.shape[1]
    halves = np.repeat(np.array([0.5, 0.5, 1, 0.5], np.float32), size)  # a sigmoid is a tanh, halved twice
    # One product a step, of the last state, the input and a 1, keeps all the work in the cache.
    joined = np.concatenate([memory, weights, bias[:, None]], axis=1) * halves
    joined = np.ascontiguousarray(joined.reshape(2, -1, 4, size).transpose(2, 0, 1, 3))
    rows = np.zeros((len(inputs) + 1, *inputs.shape[1:-1], joined.shape[2]), np.float32)
    rows[:-1, ..., size:-1], rows[..., -1] = inputs, 1
    rows[:-1, 1][is_past_the_end] = 0  # with no input and no bias, the state stays at zero
    cell = np.zeros((*inputs.shape[1:-1], size), np.float32)
    for step in range(len(inputs)):
        gates = np.tanh(rows[step] @ joined)
        cell *= gates[1] + 1
        cell += (gates[0] + 1) * gates[2]
        cell *= 0.5
        rows[step + 1, ..., :size] = np.tanh(cell) * (0.5 * gates[3] + 0.5)
    return rows[1:, ..., :size]
