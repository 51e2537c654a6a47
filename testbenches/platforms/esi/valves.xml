<?xml version="1.0" encoding="UTF-8"?>
<EtherCATInfo Version="1.6">
  <Vendor><Id>#x00000ABC</Id><Name>Example &amp; Sons</Name></Vendor>
  <Descriptions>
    <Devices>
      <Device Physics="YY">
        <Type ProductCode="#x1234" RevisionNo="#x00010002">VT-8</Type>
        <Name LcId="1031">Ventilinsel für 8</Name>
        <Name LcId="1033"><![CDATA[Valves <8>, 50 µs]]></Name>
        <GroupType>Valves</GroupType>
        <Profile>
          <Dictionary>
            <DataTypes>
              <DataType><Name>DT0800EN08</Name><BaseType>USINT</BaseType><BitSize>8</BitSize></DataType>
              <DataType>
                <Name>DT2001ARR</Name><BaseType>INT</BaseType><BitSize>32</BitSize>
                <ArrayInfo><LBound>1</LBound><Elements>2</Elements></ArrayInfo>
              </DataType>
              <DataType>
                <Name>DT2001</Name><BitSize>48</BitSize>
                <SubItem><SubIdx>0</SubIdx><Name>Count</Name><Type>USINT</Type><BitSize>8</BitSize></SubItem>
                <SubItem>
                  <Name>Elements</Name><Type>DT2001ARR</Type><BitSize>32</BitSize>
                  <Flags><Access WriteRestrictions="PreOP">rw</Access></Flags>
                </SubItem>
              </DataType>
              <DataType>
                <Name>DT2002</Name><BitSize>56</BitSize>
                <SubItem><SubIdx>0</SubIdx><Name>Count</Name><Type>USINT</Type><BitSize>8</BitSize></SubItem>
                <SubItem><SubIdx>1</SubIdx><Name>Mode</Name><Type>DT0800EN08</Type><BitSize>8</BitSize></SubItem>
                <SubItem><SubIdx>17</SubIdx><Name>Gain</Name><Type>REAL</Type><BitSize>32</BitSize></SubItem>
              </DataType>
            </DataTypes>
            <Objects>
              <Object>
                <Index>#x1008</Index><Name>Name</Name><Type>STRING(4)</Type><BitSize>32</BitSize>
                <Info><DefaultString>VT-8</DefaultString></Info>
              </Object>
              <Object>
                <Index>#x2001</Index><Name>Delays</Name><Type>DT2001</Type><BitSize>48</BitSize>
                <Info>
                  <SubItem><Name>Count</Name><Info><DefaultData>02</DefaultData></Info></SubItem>
                  <SubItem><Name>On</Name><Info><DefaultData>3412</DefaultData></Info></SubItem>
                  <SubItem><Name>Off</Name><Info><DefaultValue>-2</DefaultValue></Info></SubItem>
                </Info>
              </Object>
              <Object>
                <Index>#x2002</Index><Name>Loop</Name><Type>DT2002</Type><BitSize>56</BitSize>
                <Info><SubItem><Name>Gain</Name><Info><DefaultValue>1.5</DefaultValue></Info></SubItem></Info>
              </Object>
              <Object>
                <Index>#x7000</Index><Name>Coils</Name><Type>UINT</Type><BitSize>16</BitSize>
                <Flags><Access>rw</Access><PdoMapping>R</PdoMapping></Flags>
              </Object>
            </Objects>
          </Dictionary>
        </Profile>
        <Fmmu>Outputs</Fmmu>
        <Fmmu>Inputs</Fmmu>
        <Fmmu>MBoxState</Fmmu>
        <Sm DefaultSize="128" StartAddress="#x1000" ControlByte="#x26" Enable="1">MBoxOut</Sm>
        <Sm DefaultSize="128" StartAddress="#x1080" ControlByte="#x22" Enable="1">MBoxIn</Sm>
        <Sm DefaultSize="2" StartAddress="#x1100" ControlByte="#x64" Enable="1">Outputs</Sm>
        <Sm DefaultSize="2" StartAddress="#x1180" ControlByte="#x20" Enable="true">Inputs</Sm>
        <RxPdo Fixed="1" Sm="2">
          <Index>#x1600</Index><Name>Coils</Name>
          <Entry><Index>#x7000</Index><SubIndex>0</SubIndex><BitLen>16</BitLen><Name>Coils</Name><DataType>UINT</DataType></Entry>
        </RxPdo>
        <TxPdo Sm="3">
          <Index>6656</Index><Name>State</Name>
          <Entry><Index>#x6000</Index><SubIndex>1</SubIndex><BitLen>1</BitLen><Name>Ready</Name><DataType>BOOL</DataType></Entry>
          <Entry><Index>0</Index><BitLen>15</BitLen></Entry>
        </TxPdo>
        <Mailbox DataLinkLayer="true"><CoE SdoInfo="true" CompleteAccess="1" PdoAssign="false"/><FoE/></Mailbox>
        <Dc>
          <OpMode>
            <Name>DC</Name><Desc>With SYNC0</Desc><AssignActivate>#x300</AssignActivate>
            <CycleTimeSync0 Factor="1">0</CycleTimeSync0><ShiftTimeSync0>-500</ShiftTimeSync0>
          </OpMode>
        </Dc>
        <Eeprom>
          <ByteSize>2048</ByteSize>
          <ConfigData>800E42EE10270000</ConfigData>
          <BootStrap>0010800080108000</BootStrap>
        </Eeprom>
      </Device>
    </Devices>
  </Descriptions>
</EtherCATInfo>
