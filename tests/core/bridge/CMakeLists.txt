add_library(bridge_rig STATIC rig.c)
target_link_libraries(bridge_rig PUBLIC test_support)

# The bridge's main loop, built to call the soak at each basic block, where it may interrupt.
add_library(bridge_interruptible OBJECT
  ${PROJECT_SOURCE_DIR}/core/bridge/handshake.c ${PROJECT_SOURCE_DIR}/core/bridge/serial.c)
target_link_libraries(bridge_interruptible PRIVATE iolab_core iolab_private)
target_compile_options(bridge_interruptible PRIVATE -fsanitize-coverage=trace-pc)
add_library(bridge_soak STATIC soak.c)
target_link_libraries(bridge_soak PUBLIC iolab iolab_private)
target_sources(bridge_soak INTERFACE $<TARGET_OBJECTS:bridge_interruptible>)
target_link_options(bridge_soak INTERFACE -Wl,--wrap=iol_bridge_process)
add_dependencies(bridge_soak bridge_interruptible)

iolab_c_test(controller bridge_rig)
iolab_c_test(handshake bridge_rig)
iolab_c_test(interrupts bridge_soak)
iolab_c_test(parameters bridge_rig)
iolab_cli_test(description)
iolab_cli_test(schema)
