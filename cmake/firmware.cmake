# The target `firmware` builds the images, where there is a compiler for them.
set(own_dir ${PROJECT_BINARY_DIR}/firmware)
set(IOLAB_FIRMWARE_DIR ${own_dir} CACHE PATH
    "Where the tests find the images; those of another build are used as they are")
set(IOLAB_FIRMWARE_FLAGS "" CACHE STRING "Options of firmware/CMakeLists.txt, as a list")

find_program(IOLAB_ARM_GCC arm-none-eabi-gcc)
if(IOLAB_ARM_GCC)
  add_custom_target(firmware
    COMMAND ${CMAKE_COMMAND} -S ${PROJECT_SOURCE_DIR}/firmware -B ${own_dir} -G ${CMAKE_GENERATOR}
            --log-level=WARNING -DIOLAB=$<TARGET_FILE:iolab_cli> -DIOLAB_WERROR=${IOLAB_WERROR}
            -DCMAKE_C_COMPILER_LAUNCHER=${CMAKE_C_COMPILER_LAUNCHER} ${IOLAB_FIRMWARE_FLAGS}
    COMMAND ${CMAKE_COMMAND} --build ${own_dir}
    COMMENT "Building the firmware"
    VERBATIM)
  add_dependencies(firmware iolab_cli)
endif()
