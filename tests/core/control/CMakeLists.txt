iolab_c_test(packets)
iolab_c_test(router)
