iolab_c_test(memory test_allocations)
iolab_c_test(model)
iolab_c_test(values)
iolab_c_test(vendors)
