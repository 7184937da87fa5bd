import pytest

from slotfit.hybrid.compiled import compile_kernels


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Load the kernels first, so that no test starts a compiler that outlives it."""
    compile_kernels([])
