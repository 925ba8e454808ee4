iolab_c_test(os)

# Its functions take the place of the system's, for libserialport too.
iolab_c_test(real_port ${CMAKE_DL_LIBS})
target_sources(test_host_os_real_port PRIVATE mock_uart.c)
set_target_properties(test_host_os_real_port PROPERTIES ENABLE_EXPORTS ON)
