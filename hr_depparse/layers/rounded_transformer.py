"""Runs a frozen transformer's linear layers in our 8-bit kernels. Imports PyTorch.

A few inputs of each layer dwarf the rest, and would leave those a bit or two. So each input is
centred and divided by a scale that moves into the weights (SmoothQuant, Xiao et al. 2023). The
scales come from a fixed text, so that a sentence's vectors do not depend on its batch.
"""

from collections.abc import Callable
from typing import Any

import torch

from .quantized import Matrix

SAMPLE = [
    sentence.split()
    for sentence in (
        "Gradsko vijeće u Osijeku jučer je , nakon duge rasprave , prihvatilo proračun za 2024. "
        "godinu od 135 milijuna eura .",
        "Marija , možeš li mi reći kad polazi sljedeći vlak za Rijeku ?",
        "bas mi je drago sto ste dosli , vidimo se sutra :)",
        '" Ne znamo tko će ga naslijediti " , rekao je predsjednik HNS-a ( 54 ) novinarima .',
        "Operite povrće i narežite ga na sitne kockice",
    )
]


class RoundedLinear(torch.nn.Module):
    def __init__(self, linear: torch.nn.Linear, inputs: torch.Tensor) -> None:
        super().__init__()
        weights, centre = linear.weight.detach().T, inputs.mean(dim=0)
        reach = (inputs - centre).abs().amax(dim=0)
        # An input that the sample hardly stirs may still be large in other text.
        scale = reach.clamp(min=float(reach.median()) or 1.0).sqrt()
        bias = centre @ weights + (0 if linear.bias is None else linear.bias.detach())
        self.affine = torch.stack([1 / scale, -centre / scale]).numpy()
        self.matrix = Matrix((weights * scale[:, None]).numpy(), bias.numpy())

    def forward(self, values: torch.Tensor) -> torch.Tensor:
        rows = self.matrix.apply(values.numpy().reshape(-1, values.shape[-1]), self.affine)
        return torch.from_numpy(rows.reshape(*values.shape[:-1], -1))


def round_linear_layers(network: Any, run_sample: Callable[[], object]) -> None:
    """Replace the layers that `run_sample` runs, in place."""
    seen: dict[torch.nn.Module, list[torch.Tensor]] = {}

    def record(layer: torch.nn.Module, inputs: tuple[torch.Tensor, ...]) -> None:
        seen.setdefault(layer, []).append(inputs[0].reshape(-1, inputs[0].shape[-1]))

    linears = [each for each in network.modules() if isinstance(each, torch.nn.Linear)]
    hooks = [layer.register_forward_pre_hook(record) for layer in linears]
    with torch.no_grad():
        run_sample()
        for hook in hooks:
            hook.remove()
        for parent in list(network.modules()):
            for name, layer in list(parent.named_children()):
                if layer in seen:
                    setattr(parent, name, RoundedLinear(layer, torch.cat(seen.pop(layer))))
