#!/bin/sh
# The guest's first process: runs each line of the console, and marks the end of its output.
/bin/busybox --install -s /bin
mount -t sysfs sysfs /sys
stty -echo -onlcr
echo "@done"
while read -r line; do
    eval "$line"
    echo "@done"
done
