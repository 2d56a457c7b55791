"""Pass this to `spacy train --code` to run PyTorch in bfloat16 on a CPU that has it, which nearly
halves the time. Thinc's own mixed precision is for GPUs only."""

import torch


def _widen_pooler(module: torch.nn.Module, _: object, output: torch.Tensor) -> torch.Tensor:
    # NumPy has no bfloat16, and spaCy converts the pooler's output although nothing reads it.
    return output.float() if isinstance(module, torch.nn.Tanh) else output


if torch.cpu._is_avx512_bf16_supported() and not torch.cuda.is_available():
    torch.set_autocast_enabled("cpu", True)
    torch.set_autocast_cache_enabled(False)
    torch.nn.modules.module.register_module_forward_hook(_widen_pooler)
    # This switch holds for the CPU too, where fused attention takes a sixth of a step.
    torch.backends.cuda.enable_flash_sdp(False)
