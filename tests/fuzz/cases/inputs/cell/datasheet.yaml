format: 1
chemistry: lco
capacity: 2600 mAh
resistance: 80 mOhm
charge-voltage: 4.2 V
cutoff-voltage: 3.0 V
