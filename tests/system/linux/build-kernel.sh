#!/usr/bin/env bash
# Builds a small User-Mode Linux with the bq27xxx driver, once, and prints the kernel's path.
set -euo pipefail

archive=/usr/src/linux-source-6.1.tar.xz
cache=${XDG_CACHE_HOME:-$HOME/.cache}/bqsim
# I2C_VIRTIO needs the IOMEM that comes with PCI; any device id will do.
options=(64BIT PRINTK TTY BINFMT_ELF BINFMT_SCRIPT BLK_DEV_INITRD SYSFS CC_OPTIMIZE_FOR_SIZE
    I2C I2C_CHARDEV I2C_VIRTIO POWER_SUPPLY BATTERY_BQ27XXX BATTERY_BQ27XXX_I2C
    NULL_CHAN VIRTIO_UML UML_PCI_OVER_VIRTIO UML_PCI_OVER_VIRTIO_DEVICE_ID=1234
    OF BATTERY_BQ27XXX_DT_UPDATES_NVM)

# Another source package or other options make another kernel.
key=$({ stat -c '%s %Y' "$archive" && echo "${options[@]}"; } | cksum | cut -d' ' -f1)
kernel=$cache/linux-um-$key/kernel
if [[ ! -f $kernel || ! -x $kernel ]]; then
    echo "building $kernel; this takes some minutes, once" >&2
    # A folder of that name would be in the way.
    [[ ! -d $kernel ]] || rm -rf "$kernel"
    mkdir -p "${kernel%/*}"
    work=$(mktemp -d "$cache/build.XXXXXX")
    trap 'rm -rf "$work"' EXIT
    tar -xf "$archive" -C "$work" --strip-components=1 --exclude=drivers/gpu/drm/amd/include
    printf 'CONFIG_%s\n' "${options[@]}" | sed '/=/!s/$/=y/' >"$work/wanted"
    make -s -C "$work" ARCH=um KCONFIG_ALLCONFIG=wanted allnoconfig >&2
    if grep -vxFf "$work/.config" "$work/wanted" >&2; then
        echo "build-kernel.sh: the kernel did not take the options above" >&2 && exit 1
    fi
    make -s -C "$work" ARCH=um -j "$(nproc)" linux >&2
    # It appears whole or not at all. The source tree has a folder named "kernel".
    cp "$work/linux" "$work/linux.finished"
    mv -fT "$work/linux.finished" "$kernel"
fi
echo "$kernel"
