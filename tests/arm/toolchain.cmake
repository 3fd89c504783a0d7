# Cross-builds for Debian's armhf or arm64, whichever the sysroot that CMAKE_SYSROOT names holds.
set(CMAKE_SYSTEM_NAME Linux)
if(EXISTS ${CMAKE_SYSROOT}/usr/lib/aarch64-linux-gnu)
  set(CMAKE_SYSTEM_PROCESSOR aarch64)
  set(triplet aarch64-linux-gnu)
else()
  set(CMAKE_SYSTEM_PROCESSOR arm)
  set(triplet arm-linux-gnueabihf)
endif()
set(CMAKE_C_COMPILER ${triplet}-gcc)
# The cross compiler has its own copy of libc's headers, which may be of another update. Mixing the
# two breaks, so all come from the sysroot.
set(CMAKE_C_FLAGS_INIT
    "-isystem ${CMAKE_SYSROOT}/usr/include/${triplet} -isystem ${CMAKE_SYSROOT}/usr/include")
set(CMAKE_CROSSCOMPILING_EMULATOR qemu-${CMAKE_SYSTEM_PROCESSOR} -L ${CMAKE_SYSROOT})

set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(ENV{PKG_CONFIG_SYSROOT_DIR} ${CMAKE_SYSROOT})
set(ENV{PKG_CONFIG_LIBDIR}
    ${CMAKE_SYSROOT}/usr/lib/${triplet}/pkgconfig:${CMAKE_SYSROOT}/usr/share/pkgconfig)
