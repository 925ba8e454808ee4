iolab_c_test(manual)
iolab_c_test(text)
iolab_c_test(vendor_devices)
