(* The controller's half of iolab's serial bridge, in IEC 61131-3 Structured Text.

   Call it once in each PLC cycle, with the port's 32 octets of process data each way. The PLC may
   be faster or slower than the IO-Link cycle. docs/bridge.md describes the handshake.

   Checked with matiec's iec2c: it compiles, and the C that came of it has exchanged messages with
   the simulated bridge, through wire faults and the errors 7 to 11. It has not run on a PLC, and no
   vendor's tool has read it. Some of those want the TYPE block as an object of its own.

   Apache-2.0 *)

TYPE
    BridgeImage : ARRAY [1..32] OF BYTE;
    BridgeMessage : ARRAY [1..255] OF BYTE;
END_TYPE

FUNCTION_BLOCK SerialBridge
VAR_INPUT
    Inputs : BridgeImage;
    InputsValid : BOOL;         (* the port's qualifier; while FALSE, the job waits *)
    Send : BOOL;                (* a rising edge takes the message, unless Busy *)
    SendData : BridgeMessage;
    SendLength : INT;           (* 1 to 255 *)
    Hold : BOOL;                (* begins no further read while TRUE *)
    Reset : BOOL;               (* a rising edge resets the bridge *)
END_VAR
VAR_OUTPUT
    Outputs : BridgeImage;
    Busy : BOOL;                (* a message is on its way out *)
    Sent : BOOL;                (* for one cycle: it has left the serial port *)
    NotSent : BOOL;             (* for one cycle: it is given up, and may be out in part *)
    Received : BOOL;            (* for one cycle: the next two hold, until another read begins *)
    ReceiveData : BridgeMessage;
    ReceiveLength : INT;
    Error : BOOL;               (* for one cycle: the bridge is being reset *)
    ErrorCode : INT;            (* 1 to 11, or 255 if the bridge has forgotten the job *)
    Din1 : BOOL;
    Din2 : BOOL;
END_VAR
VAR CONSTANT
    IDLE : INT := 0;
    READ_ASKED : INT := 1;
    READING : INT := 2;
    WRITE_ASKED : INT := 3;
    WRITING : INT := 4;
    SENDING : INT := 5;
    RESETTING : INT := 6;
    JOB_LOST : INT := 255;
END_VAR
VAR
    State : INT;
    Pending : BridgeMessage;
    PendingLength : INT;
    Size : INT;
    Done : INT;
    Fault : INT;
    i : INT;
    DataAvailable : BOOL;
    JobAccepted : BOOL;
    JobEnd : BOOL;
    Failed : BOOL;
    Ready : BOOL;
    ToggleIn : BOOL;
    LastToggleIn : BOOL;
    ToggleOut : BOOL;
    Stepped : BOOL;
    ReadLast : BOOL;
    LastSend : BOOL;
    LastReset : BOOL;
    Header : BYTE;
END_VAR

Sent := FALSE;
NotSent := FALSE;
Received := FALSE;
Fault := 0;

IF Reset AND NOT LastReset THEN
    State := RESETTING;
    NotSent := Busy;
    Busy := FALSE;

(* Unequal headers are an image that a fieldbus has torn. The next will be whole. *)
ELSIF InputsValid AND Inputs[1] = Inputs[32] THEN
    DataAvailable := (Inputs[1] AND BYTE#16#01) <> BYTE#0;
    JobAccepted := (Inputs[1] AND BYTE#16#02) <> BYTE#0;
    JobEnd := (Inputs[1] AND BYTE#16#04) <> BYTE#0;
    Failed := (Inputs[1] AND BYTE#16#08) <> BYTE#0;
    Din1 := (Inputs[1] AND BYTE#16#10) <> BYTE#0;
    ToggleIn := (Inputs[1] AND BYTE#16#20) <> BYTE#0;
    Din2 := (Inputs[1] AND BYTE#16#40) <> BYTE#0;
    Ready := (Inputs[1] AND BYTE#16#80) <> BYTE#0;

    Stepped := State = READ_ASKED OR State = WRITE_ASKED OR ToggleIn <> LastToggleIn;
    LastToggleIn := ToggleIn;

    IF State = RESETTING THEN
        IF NOT Ready THEN
            State := IDLE;
        END_IF;

    ELSIF Failed THEN
        Fault := BYTE_TO_INT(Inputs[2]);

    ELSIF State = IDLE THEN
        (* Reads and writes take turns. *)
        IF Ready AND NOT JobAccepted THEN
            Done := 0;
            IF DataAvailable AND NOT Hold AND NOT (Busy AND ReadLast) THEN
                Size := BYTE_TO_INT(Inputs[2]);
                Outputs[2] := BYTE#1;
                ReadLast := TRUE;
                State := READ_ASKED;
            ELSIF Busy THEN
                Size := PendingLength;
                Outputs[2] := BYTE#2;
                Outputs[3] := INT_TO_BYTE(Size);
                ReadLast := FALSE;
                State := WRITE_ASKED;
            END_IF;
        END_IF;

    ELSIF NOT JobAccepted THEN
        IF State <> READ_ASKED AND State <> WRITE_ASKED THEN
            Fault := JOB_LOST;
        END_IF;

    ELSIF State = SENDING THEN
        IF JobEnd THEN
            Sent := TRUE;
            Busy := FALSE;
            State := IDLE;
        END_IF;

    ELSIF Stepped AND (State = READ_ASKED OR State = READING) THEN
        i := 2;
        WHILE i <= 31 AND Done < Size DO
            Done := Done + 1;
            ReceiveData[Done] := Inputs[i];
            i := i + 1;
        END_WHILE;
        IF JobEnd <> (Done = Size) THEN
            Fault := JOB_LOST;
        ELSIF JobEnd THEN
            ReceiveLength := Size;
            Received := TRUE;
            State := IDLE;
        ELSE
            ToggleOut := NOT ToggleOut;
            State := READING;
        END_IF;

    ELSIF Stepped THEN
        i := 2;
        WHILE i <= 31 AND Done < Size DO
            Done := Done + 1;
            Outputs[i] := Pending[Done];
            i := i + 1;
        END_WHILE;
        ToggleOut := NOT ToggleOut;
        IF Done < Size THEN
            State := WRITING;
        ELSE
            State := SENDING;
        END_IF;
    END_IF;
END_IF;

Error := Fault <> 0;
IF Error THEN
    (* The errors 7 to 10 never come once sending has begun, so that message is tried again. *)
    IF State = SENDING AND (Fault < 7 OR Fault > 10) THEN
        NotSent := TRUE;
        Busy := FALSE;
    END_IF;
    ErrorCode := Fault;
    State := RESETTING;
END_IF;

IF Send AND NOT LastSend AND NOT Busy THEN
    IF SendLength >= 1 AND SendLength <= 255 THEN
        Pending := SendData;
        PendingLength := SendLength;
        Busy := TRUE;
    ELSE
        NotSent := TRUE;
    END_IF;
END_IF;
LastSend := Send;
LastReset := Reset;

IF State = IDLE THEN
    Header := BYTE#16#00;
ELSIF State = RESETTING THEN
    Header := BYTE#16#04;
ELSE
    Header := BYTE#16#01;
END_IF;
IF ToggleOut THEN
    Header := Header OR BYTE#16#40;
END_IF;
Outputs[1] := Header;
Outputs[32] := Header;

END_FUNCTION_BLOCK
