"""How delays and their causes are put."""

from railcap_contracts.delays import DelayStep


def minutes(seconds: int) -> str:
    """`4:05`, and `1,204:05`."""
    return f"{seconds // 60:,}:{seconds % 60:02}"


def cause_of(step: DelayStep) -> str:
    match step.kind:
        case "delay":
            return f"initial delay at {step.place}"
        case "blockage" | "restriction":
            return step.place
        case "turn-round":
            return f"vehicles late from {step.by_train} at {step.place}"
        case "connection":
            return f"connection from {step.by_train} at {step.place}"
        case "coupling":
            return f"coupled with {step.by_train} at {step.place}"
        case "headway":
            return f"headway behind {step.by_train}, {step.place}"
    return f"waits for {step.by_train}, {step.place}"
