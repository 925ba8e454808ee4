iolab_c_test(flash_store)
