cell: {replay: log.csv}
chip: bq27500
host: {poll: {every: 1 s, read: [Voltage]}}
