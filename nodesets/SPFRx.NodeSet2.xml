<?xml version="1.0"?>
<UANodeSet xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:uax="http://opcfoundation.org/UA/2008/02/Types.xsd" xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd" xmlns:ns1="urn:dishflow:spfrx/Type.xsd">
    <NamespaceUris>
        <Uri>urn:dishflow:spfrx</Uri>
    </NamespaceUris>
    <Models>
        <Model ModelUri="urn:dishflow:spfrx" Version="1.0.0" PublicationDate="2026-12-01T00:00:00Z">
            <RequiredModel ModelUri="http://opcfoundation.org/UA/" Version="1.04" PublicationDate="2017-11-22T00:00:00Z"/>
        </Model>
    </Models>
    <Aliases>
        <Alias Alias="1:BandType">ns=1;i=1010</Alias>
        <Alias Alias="1:CapabilityStateType">ns=1;i=1004</Alias>
        <Alias Alias="1:HealthStateType">ns=1;i=1008</Alias>
        <Alias Alias="1:NoiseDiodeModeType">ns=1;i=1006</Alias>
        <Alias Alias="1:OperatingModeType">ns=1;i=1002</Alias>
        <Alias Alias="Argument">i=296</Alias>
        <Alias Alias="Boolean">i=1</Alias>
        <Alias Alias="Double">i=11</Alias>
        <Alias Alias="EnumValueType">i=7594</Alias>
        <Alias Alias="HasComponent">i=47</Alias>
        <Alias Alias="HasModellingRule">i=37</Alias>
        <Alias Alias="HasProperty">i=46</Alias>
        <Alias Alias="HasSubtype">i=45</Alias>
        <Alias Alias="HasTypeDefinition">i=40</Alias>
        <Alias Alias="Organizes">i=35</Alias>
        <Alias Alias="String">i=12</Alias>
        <Alias Alias="UInt16">i=5</Alias>
        <Alias Alias="UInt32">i=7</Alias>
    </Aliases>
<!--ReferenceTypes-->
<!--DataTypes-->
    <UADataType NodeId="ns=1;i=1000" BrowseName="1:CmdResponseType">
        <DisplayName>CmdResponseType</DisplayName>
        <References>
            <Reference ReferenceType="HasSubtype" IsForward="false">i=29</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1001</Reference>
        </References>
        <Definition Name="1:CmdResponseType">
            <Field Name="NoCmdAuth" Value="0"/>
            <Field Name="DishLocked" Value="1"/>
            <Field Name="CommandRejected" Value="2"/>
            <Field Name="CommandTimeout" Value="3"/>
            <Field Name="CommandFailed" Value="4"/>
            <Field Name="AxisNotActivated" Value="5"/>
            <Field Name="Stowed" Value="6"/>
            <Field Name="NoOfParametersError" Value="7"/>
            <Field Name="ParameterOutOfRange" Value="8"/>
            <Field Name="CommandActivated" Value="9"/>
            <Field Name="CommandDone" Value="10"/>
            <Field Name="NotImplemented" Value="11"/>
        </Definition>
    </UADataType>
    <UAVariable NodeId="ns=1;i=1001" BrowseName="EnumValues" ParentNodeId="ns=1;i=1000" AccessLevel="3" UserAccessLevel="3" ValueRank="1" DataType="EnumValueType">
        <DisplayName>EnumValues</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>0</Value>
                            <DisplayName>
                                <Text>NoCmdAuth</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>1</Value>
                            <DisplayName>
                                <Text>DishLocked</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>2</Value>
                            <DisplayName>
                                <Text>CommandRejected</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>3</Value>
                            <DisplayName>
                                <Text>CommandTimeout</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>4</Value>
                            <DisplayName>
                                <Text>CommandFailed</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>5</Value>
                            <DisplayName>
                                <Text>AxisNotActivated</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>6</Value>
                            <DisplayName>
                                <Text>Stowed</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>7</Value>
                            <DisplayName>
                                <Text>NoOfParametersError</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>8</Value>
                            <DisplayName>
                                <Text>ParameterOutOfRange</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>9</Value>
                            <DisplayName>
                                <Text>CommandActivated</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>10</Value>
                            <DisplayName>
                                <Text>CommandDone</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>11</Value>
                            <DisplayName>
                                <Text>NotImplemented</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UADataType NodeId="ns=1;i=1002" BrowseName="1:OperatingModeType">
        <DisplayName>OperatingModeType</DisplayName>
        <References>
            <Reference ReferenceType="HasSubtype" IsForward="false">i=29</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1003</Reference>
        </References>
        <Definition Name="1:OperatingModeType">
            <Field Name="UNKNOWN" Value="0"/>
            <Field Name="STARTUP" Value="1"/>
            <Field Name="STANDBY" Value="2"/>
            <Field Name="OPERATE" Value="3"/>
            <Field Name="CONFIGURE" Value="4"/>
        </Definition>
    </UADataType>
    <UAVariable NodeId="ns=1;i=1003" BrowseName="EnumValues" ParentNodeId="ns=1;i=1002" AccessLevel="3" UserAccessLevel="3" ValueRank="1" DataType="EnumValueType">
        <DisplayName>EnumValues</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>0</Value>
                            <DisplayName>
                                <Text>UNKNOWN</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>1</Value>
                            <DisplayName>
                                <Text>STARTUP</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>2</Value>
                            <DisplayName>
                                <Text>STANDBY</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>3</Value>
                            <DisplayName>
                                <Text>OPERATE</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>4</Value>
                            <DisplayName>
                                <Text>CONFIGURE</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UADataType NodeId="ns=1;i=1004" BrowseName="1:CapabilityStateType">
        <DisplayName>CapabilityStateType</DisplayName>
        <References>
            <Reference ReferenceType="HasSubtype" IsForward="false">i=29</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1005</Reference>
        </References>
        <Definition Name="1:CapabilityStateType">
            <Field Name="UNKNOWN" Value="0"/>
            <Field Name="UNAVAILABLE" Value="1"/>
            <Field Name="STANDBY" Value="2"/>
            <Field Name="CONFIGURE" Value="3"/>
            <Field Name="OPERATE" Value="4"/>
        </Definition>
    </UADataType>
    <UAVariable NodeId="ns=1;i=1005" BrowseName="EnumValues" ParentNodeId="ns=1;i=1004" AccessLevel="3" UserAccessLevel="3" ValueRank="1" DataType="EnumValueType">
        <DisplayName>EnumValues</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>0</Value>
                            <DisplayName>
                                <Text>UNKNOWN</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>1</Value>
                            <DisplayName>
                                <Text>UNAVAILABLE</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>2</Value>
                            <DisplayName>
                                <Text>STANDBY</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>3</Value>
                            <DisplayName>
                                <Text>CONFIGURE</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>4</Value>
                            <DisplayName>
                                <Text>OPERATE</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UADataType NodeId="ns=1;i=1006" BrowseName="1:NoiseDiodeModeType">
        <DisplayName>NoiseDiodeModeType</DisplayName>
        <References>
            <Reference ReferenceType="HasSubtype" IsForward="false">i=29</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1007</Reference>
        </References>
        <Definition Name="1:NoiseDiodeModeType">
            <Field Name="OFF" Value="0"/>
            <Field Name="PERIODIC" Value="1"/>
            <Field Name="PSEUDO_RANDOM" Value="2"/>
        </Definition>
    </UADataType>
    <UAVariable NodeId="ns=1;i=1007" BrowseName="EnumValues" ParentNodeId="ns=1;i=1006" AccessLevel="3" UserAccessLevel="3" ValueRank="1" DataType="EnumValueType">
        <DisplayName>EnumValues</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>0</Value>
                            <DisplayName>
                                <Text>OFF</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>1</Value>
                            <DisplayName>
                                <Text>PERIODIC</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>2</Value>
                            <DisplayName>
                                <Text>PSEUDO_RANDOM</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UADataType NodeId="ns=1;i=1008" BrowseName="1:HealthStateType">
        <DisplayName>HealthStateType</DisplayName>
        <References>
            <Reference ReferenceType="HasSubtype" IsForward="false">i=29</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1009</Reference>
        </References>
        <Definition Name="1:HealthStateType">
            <Field Name="OK" Value="0"/>
            <Field Name="DEGRADED" Value="1"/>
            <Field Name="FAILED" Value="2"/>
            <Field Name="UNKNOWN" Value="3"/>
        </Definition>
    </UADataType>
    <UAVariable NodeId="ns=1;i=1009" BrowseName="EnumValues" ParentNodeId="ns=1;i=1008" AccessLevel="3" UserAccessLevel="3" ValueRank="1" DataType="EnumValueType">
        <DisplayName>EnumValues</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>0</Value>
                            <DisplayName>
                                <Text>OK</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>1</Value>
                            <DisplayName>
                                <Text>DEGRADED</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>2</Value>
                            <DisplayName>
                                <Text>FAILED</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>3</Value>
                            <DisplayName>
                                <Text>UNKNOWN</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UADataType NodeId="ns=1;i=1010" BrowseName="1:BandType">
        <DisplayName>BandType</DisplayName>
        <References>
            <Reference ReferenceType="HasSubtype" IsForward="false">i=29</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1011</Reference>
        </References>
        <Definition Name="1:BandType">
            <Field Name="NONE" Value="0"/>
            <Field Name="B1" Value="1"/>
            <Field Name="B2" Value="2"/>
            <Field Name="B3" Value="3"/>
            <Field Name="B4" Value="4"/>
            <Field Name="B5a" Value="5"/>
            <Field Name="B5b" Value="6"/>
            <Field Name="UNKNOWN" Value="7"/>
        </Definition>
    </UADataType>
    <UAVariable NodeId="ns=1;i=1011" BrowseName="EnumValues" ParentNodeId="ns=1;i=1010" AccessLevel="3" UserAccessLevel="3" ValueRank="1" DataType="EnumValueType">
        <DisplayName>EnumValues</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>0</Value>
                            <DisplayName>
                                <Text>NONE</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>1</Value>
                            <DisplayName>
                                <Text>B1</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>2</Value>
                            <DisplayName>
                                <Text>B2</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>3</Value>
                            <DisplayName>
                                <Text>B3</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>4</Value>
                            <DisplayName>
                                <Text>B4</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>5</Value>
                            <DisplayName>
                                <Text>B5a</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>6</Value>
                            <DisplayName>
                                <Text>B5b</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=7616</Identifier>
                    </TypeId>
                    <Body>
                        <EnumValueType>
                            <Value>7</Value>
                            <DisplayName>
                                <Text>UNKNOWN</Text>
                            </DisplayName>
                            <Description>
                                <Text/>
                            </Description>
                        </EnumValueType>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
<!--ObjectTypes-->
<!--VariableTypes-->
<!--Other Nodes-->
<!--Object - 1:SPFRx {{{{ -->
    <UAObject NodeId="ns=1;i=1012" BrowseName="1:SPFRx">
        <DisplayName>SPFRx</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=58</Reference>
            <Reference ReferenceType="Organizes" IsForward="false">i=85</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1013</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1038</Reference>
        </References>
    </UAObject>
<!--Object - 1:Status {{{{ -->
    <UAObject NodeId="ns=1;i=1013" BrowseName="1:Status" ParentNodeId="ns=1;i=1012">
        <DisplayName>Status</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=58</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1014</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1015</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1016</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1017</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1018</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1019</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1020</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1021</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1022</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1023</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1024</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1025</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1026</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1027</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1028</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1029</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1030</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1031</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1032</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1033</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1034</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1035</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1036</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1037</Reference>
        </References>
    </UAObject>
    <UAVariable NodeId="ns=1;i=1014" BrowseName="1:operatingMode" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:OperatingModeType">
        <DisplayName>operatingMode</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1015" BrowseName="1:healthState" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:HealthStateType">
        <DisplayName>healthState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1016" BrowseName="1:b1CapabilityState" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:CapabilityStateType">
        <DisplayName>b1CapabilityState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1017" BrowseName="1:b2CapabilityState" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:CapabilityStateType">
        <DisplayName>b2CapabilityState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1018" BrowseName="1:b3CapabilityState" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:CapabilityStateType">
        <DisplayName>b3CapabilityState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1019" BrowseName="1:b4CapabilityState" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:CapabilityStateType">
        <DisplayName>b4CapabilityState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1020" BrowseName="1:b5aCapabilityState" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:CapabilityStateType">
        <DisplayName>b5aCapabilityState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1021" BrowseName="1:b5bCapabilityState" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:CapabilityStateType">
        <DisplayName>b5bCapabilityState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1022" BrowseName="1:configuredBand" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:BandType">
        <DisplayName>configuredBand</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1023" BrowseName="1:configurationId" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="String">
        <DisplayName>configurationId</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1024" BrowseName="1:kValue" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="UInt16">
        <DisplayName>kValue</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1025" BrowseName="1:attenuation1PolHX" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>attenuation1PolHX</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1026" BrowseName="1:attenuation1PolVY" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>attenuation1PolVY</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1027" BrowseName="1:attenuation2PolHX" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>attenuation2PolHX</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1028" BrowseName="1:attenuation2PolVY" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>attenuation2PolVY</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1029" BrowseName="1:attenuationPolHX" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>attenuationPolHX</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1030" BrowseName="1:attenuationPolVY" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>attenuationPolVY</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1031" BrowseName="1:noiseDiodeMode" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="1:NoiseDiodeModeType">
        <DisplayName>noiseDiodeMode</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1032" BrowseName="1:periodicNoiseDiodePars" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" ValueRank="1" DataType="UInt32">
        <DisplayName>periodicNoiseDiodePars</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1033" BrowseName="1:pseudoRandomNoiseDiodePars" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" ValueRank="1" DataType="UInt32">
        <DisplayName>pseudoRandomNoiseDiodePars</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1034" BrowseName="1:spectralInversion" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>spectralInversion</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1035" BrowseName="1:isKLocked" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>isKLocked</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1036" BrowseName="1:dataFiberCheck" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>dataFiberCheck</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1037" BrowseName="1:lastRefusal" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="String">
        <DisplayName>lastRefusal</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
<!--Object - 1:Status }}}} -->
<!--Object - 1:Commands {{{{ -->
    <UAObject NodeId="ns=1;i=1038" BrowseName="1:Commands" ParentNodeId="ns=1;i=1012">
        <DisplayName>Commands</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=58</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1039</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1042</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1045</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1048</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1051</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1054</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1057</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1060</Reference>
        </References>
    </UAObject>
    <UAMethod NodeId="ns=1;i=1039" BrowseName="1:SetStandbyMode" ParentNodeId="ns=1;i=1038">
        <DisplayName>SetStandbyMode</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1040</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1041</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1040" BrowseName="InputArguments" ParentNodeId="ns=1;i=1039" ValueRank="1" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:SetStandbyMode</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd"/>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1041" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1039" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:SetStandbyMode</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Response</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAMethod NodeId="ns=1;i=1042" BrowseName="1:ConfigureBand1" ParentNodeId="ns=1;i=1038">
        <DisplayName>ConfigureBand1</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1043</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1044</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1043" BrowseName="InputArguments" ParentNodeId="ns=1;i=1042" ValueRank="1" ArrayDimensions="2" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:ConfigureBand1</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>ConfigurationId</Name>
                            <DataType>
                                <Identifier>i=12</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Synchronise</Name>
                            <DataType>
                                <Identifier>i=1</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1044" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1042" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:ConfigureBand1</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Response</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAMethod NodeId="ns=1;i=1045" BrowseName="1:ConfigureBand2" ParentNodeId="ns=1;i=1038">
        <DisplayName>ConfigureBand2</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1046</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1047</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1046" BrowseName="InputArguments" ParentNodeId="ns=1;i=1045" ValueRank="1" ArrayDimensions="2" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:ConfigureBand2</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>ConfigurationId</Name>
                            <DataType>
                                <Identifier>i=12</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Synchronise</Name>
                            <DataType>
                                <Identifier>i=1</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1047" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1045" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:ConfigureBand2</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Response</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAMethod NodeId="ns=1;i=1048" BrowseName="1:ConfigureBand3" ParentNodeId="ns=1;i=1038">
        <DisplayName>ConfigureBand3</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1049</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1050</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1049" BrowseName="InputArguments" ParentNodeId="ns=1;i=1048" ValueRank="1" ArrayDimensions="2" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:ConfigureBand3</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>ConfigurationId</Name>
                            <DataType>
                                <Identifier>i=12</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Synchronise</Name>
                            <DataType>
                                <Identifier>i=1</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1050" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1048" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:ConfigureBand3</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Response</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAMethod NodeId="ns=1;i=1051" BrowseName="1:ConfigureBand4" ParentNodeId="ns=1;i=1038">
        <DisplayName>ConfigureBand4</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1052</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1053</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1052" BrowseName="InputArguments" ParentNodeId="ns=1;i=1051" ValueRank="1" ArrayDimensions="2" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:ConfigureBand4</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>ConfigurationId</Name>
                            <DataType>
                                <Identifier>i=12</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Synchronise</Name>
                            <DataType>
                                <Identifier>i=1</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1053" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1051" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:ConfigureBand4</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Response</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAMethod NodeId="ns=1;i=1054" BrowseName="1:ConfigureBand5a" ParentNodeId="ns=1;i=1038">
        <DisplayName>ConfigureBand5a</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1055</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1056</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1055" BrowseName="InputArguments" ParentNodeId="ns=1;i=1054" ValueRank="1" ArrayDimensions="2" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:ConfigureBand5a</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>ConfigurationId</Name>
                            <DataType>
                                <Identifier>i=12</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Synchronise</Name>
                            <DataType>
                                <Identifier>i=1</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1056" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1054" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:ConfigureBand5a</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Response</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAMethod NodeId="ns=1;i=1057" BrowseName="1:ConfigureBand" ParentNodeId="ns=1;i=1038">
        <DisplayName>ConfigureBand</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1058</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1059</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1058" BrowseName="InputArguments" ParentNodeId="ns=1;i=1057" ValueRank="1" ArrayDimensions="3" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:ConfigureBand</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>ConfigurationId</Name>
                            <DataType>
                                <Identifier>i=12</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Band</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Configuration</Name>
                            <DataType>
                                <Identifier>i=12</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1059" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1057" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:ConfigureBand</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Response</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAMethod NodeId="ns=1;i=1060" BrowseName="1:SetKValue" ParentNodeId="ns=1;i=1038">
        <DisplayName>SetKValue</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1061</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1062</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1061" BrowseName="InputArguments" ParentNodeId="ns=1;i=1060" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:SetKValue</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>KValue</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1062" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1060" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:SetKValue</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd">
                <ExtensionObject>
                    <TypeId>
                        <Identifier>i=297</Identifier>
                    </TypeId>
                    <Body>
                        <Argument>
                            <Name>Response</Name>
                            <DataType>
                                <Identifier>i=5</Identifier>
                            </DataType>
                            <ValueRank>-1</ValueRank>
                            <ArrayDimensions/>
                            <Description>
                                <Text/>
                            </Description>
                        </Argument>
                    </Body>
                </ExtensionObject>
            </ListOfExtensionObject>
        </Value>
    </UAVariable>
<!--Object - 1:Commands }}}} -->
<!--Object - 1:SPFRx }}}} -->
</UANodeSet>