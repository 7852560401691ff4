restore: state.json
bus: {speed: 400 kHz}
steps: [read: VOLT, rest: 5 s]
