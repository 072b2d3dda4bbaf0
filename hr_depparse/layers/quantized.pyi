from collections.abc import Sequence

from ..arrays import Floats, Ints

KERNELS: tuple[str, ...]

def chosen_kernel() -> str: ...

class Matrix:
    inputs: int
    outputs: int
    def __init__(self, weights: Floats, bias: Floats = 0) -> None: ...
    def apply(self, X: Floats, affine: Floats | None = None) -> Floats: ...

def run_bilstm(X: Floats, lengths: Ints, directions: Sequence[tuple[Matrix, Matrix]]) -> Floats: ...

class Stack:
    def __init__(
        self,
        layers: Sequence[tuple[Sequence[tuple[Matrix, Matrix]], Floats, Floats]],
        lstm_gain: float,
    ) -> None: ...
    def records(self, X: Floats, with_gates: int) -> list[bytes]: ...
    def run(self, records: list[bytes], lengths: Ints) -> Floats: ...
