"""Times of day, as whole seconds from the origin of the service day."""

HOUR_S = 3600
DAY_S = 24 * HOUR_S


def format_time(time_s: float, *, seconds: bool = False) -> str:
    """`7:05`, or `7:05:30` where there are seconds or they are asked for. Hours run past 24."""
    minutes, second = divmod(round(abs(time_s)), 60)
    text = f"{'-' if time_s < 0 else ''}{minutes // 60}:{minutes % 60:02}"
    return f"{text}:{second:02}" if second or seconds else text
