from tests.support.dashboard import engineer

__all__ = ["engineer"]
