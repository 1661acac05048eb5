"""The step that `Step.catch_up` returns."""


class Move(float):
    """A step α, which is an ordinary number but for knowing how many terms it sums.

    That count is `catch_up`. Return the step from `update`, and the count goes into the
    run's statistics.
    """

    __slots__ = ("catch_up",)

    catch_up: int

    @property
    def step(self) -> float:
        """The step α, as a plain float."""
        return float(self)
