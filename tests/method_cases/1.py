"""An invented cyclonic flow check: twelve yaw angles whose sizes average 5°."""

ANGLES = (5, -5, 0, 10, 5, -5, 8, 2, 0, -10, 5, 5)

SHEET = {
    "date": "2025-06-10",
    "readings": [
        {"point": f"{'AB'[at // 6]}{at % 6 + 1}", "yaw": str(angle)} for at, angle in enumerate(ANGLES)
    ],
}
