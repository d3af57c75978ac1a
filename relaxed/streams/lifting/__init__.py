"""Terms over exact rings from their images in many lanes of words, with a proof: see docs/lanes.md."""

from relaxed.streams.lifting.workers import set_threads, use_executor

__all__ = ["set_threads", "use_executor"]
