/* The Data Storage index (annex B.2.3). */
#ifndef IOLAB_CORE_LINK_DATA_STORAGE_H
#define IOLAB_CORE_LINK_DATA_STORAGE_H

enum iol_ds_subindex {
    IOL_DS_COMMAND = 1,
    IOL_DS_STATE = 2,
    IOL_DS_SIZE = 3,
    IOL_DS_CHECKSUM = 4,
    IOL_DS_INDEX_LIST = 5,
};

enum iol_ds_command {
    IOL_DS_UPLOAD_START = 1,
    IOL_DS_UPLOAD_END = 2,
    IOL_DS_DOWNLOAD_START = 3,
    IOL_DS_DOWNLOAD_END = 4,
    IOL_DS_BREAK = 5,
};

enum iol_ds_state {
    IOL_DS_INACTIVE = 0x00,
    IOL_DS_UPLOAD = 0x02,
    IOL_DS_DOWNLOAD = 0x04,
    IOL_DS_LOCKED = 0x06,
    IOL_DS_STATE_MASK = 0x06,
    IOL_DS_UPLOAD_FLAG = 0x80,
};

#define IOL_DS_LIST_ENTRIES 70
#define IOL_DS_ENTRY_LENGTH 3  /* index and subindex */
#define IOL_DS_MARKER_LENGTH 2 /* ends a list: 0, or the index of the next list */
#define IOL_DS_OBJECT_HEADER 4 /* index, subindex and length */

#endif
