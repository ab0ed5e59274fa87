"""Makes one call of a user's function."""

from __future__ import annotations

import math
import signal
import traceback
from dataclasses import dataclass
from typing import Any, Callable, Mapping

from ._parameters import Parameter, decode

Message = dict[str, Any]


def _is_from_a_signal(error: BaseException) -> bool:
    """Tell the function's own exit from that of a handler, as when a batch system ends the job."""
    handlers = [getattr(signal.getsignal(number), "__code__", None) for number in signal.valid_signals()]
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    return isinstance(error, SystemExit) and any(frame.f_code is code for frame in frames for code in handlers)


@dataclass(frozen=True)
class Objective:
    """A function with what its calls refer to."""

    function: Callable[..., float]
    parameters: Mapping[str, Parameter]
    instances: Mapping[str, Any]

    def answer(self, call: Message) -> Message:
        arguments = [decode(self.parameters, call["params"]), self.instances[call["instance"]], call["seed"]]
        if call["bound"]:
            arguments.append(call["bound"])
        try:
            cost = float(self.function(*arguments))
        except (Exception, SystemExit) as error:
            if _is_from_a_signal(error):
                raise
            return {"id": call["id"], "failure": "\n  ".join(["an exception", *traceback.format_exc().splitlines()])}
        if math.isnan(cost) or cost == -math.inf:
            return {"id": call["id"], "failure": f"the function returned {cost}"}
        return {"id": call["id"], "cost": None if cost == math.inf else cost}
