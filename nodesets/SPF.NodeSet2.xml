<?xml version="1.0"?>
<UANodeSet xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:uax="http://opcfoundation.org/UA/2008/02/Types.xsd" xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd" xmlns:ns1="urn:dishflow:spf/Type.xsd">
    <NamespaceUris>
        <Uri>urn:dishflow:spf</Uri>
    </NamespaceUris>
    <Models>
        <Model ModelUri="urn:dishflow:spf" Version="1.0.0" PublicationDate="2026-12-01T00:00:00Z">
            <RequiredModel ModelUri="http://opcfoundation.org/UA/" Version="1.04" PublicationDate="2017-11-22T00:00:00Z"/>
        </Model>
    </Models>
    <Aliases>
        <Alias Alias="1:BandType">ns=1;i=1010</Alias>
        <Alias Alias="1:CapabilityStateType">ns=1;i=1004</Alias>
        <Alias Alias="1:HealthStateType">ns=1;i=1008</Alias>
        <Alias Alias="1:OperatingModeType">ns=1;i=1002</Alias>
        <Alias Alias="1:PowerStateType">ns=1;i=1006</Alias>
        <Alias Alias="Argument">i=296</Alias>
        <Alias Alias="Boolean">i=1</Alias>
        <Alias Alias="EnumValueType">i=7594</Alias>
        <Alias Alias="HasComponent">i=47</Alias>
        <Alias Alias="HasModellingRule">i=37</Alias>
        <Alias Alias="HasProperty">i=46</Alias>
        <Alias Alias="HasSubtype">i=45</Alias>
        <Alias Alias="HasTypeDefinition">i=40</Alias>
        <Alias Alias="Organizes">i=35</Alias>
        <Alias Alias="String">i=12</Alias>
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
            <Field Name="STANDBY_LP" Value="2"/>
            <Field Name="OPERATE" Value="3"/>
            <Field Name="MAINTENANCE" Value="4"/>
            <Field Name="ERROR" Value="5"/>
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
                                <Text>STANDBY_LP</Text>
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
                                <Text>MAINTENANCE</Text>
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
                                <Text>ERROR</Text>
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
            <Field Name="UNAVAILABLE" Value="0"/>
            <Field Name="STANDBY" Value="1"/>
            <Field Name="OPERATE_DEGRADED" Value="2"/>
            <Field Name="OPERATE_FULL" Value="3"/>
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
                            <Value>1</Value>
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
                            <Value>2</Value>
                            <DisplayName>
                                <Text>OPERATE_DEGRADED</Text>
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
                                <Text>OPERATE_FULL</Text>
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
    <UADataType NodeId="ns=1;i=1006" BrowseName="1:PowerStateType">
        <DisplayName>PowerStateType</DisplayName>
        <References>
            <Reference ReferenceType="HasSubtype" IsForward="false">i=29</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1007</Reference>
        </References>
        <Definition Name="1:PowerStateType">
            <Field Name="UNKNOWN" Value="0"/>
            <Field Name="LOW_POWER" Value="1"/>
            <Field Name="FULL_POWER" Value="2"/>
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
                                <Text>LOW_POWER</Text>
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
                                <Text>FULL_POWER</Text>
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
<!--Object - 1:SPF {{{{ -->
    <UAObject NodeId="ns=1;i=1012" BrowseName="1:SPF">
        <DisplayName>SPF</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=58</Reference>
            <Reference ReferenceType="Organizes" IsForward="false">i=85</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1013</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1033</Reference>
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
    <UAVariable NodeId="ns=1;i=1022" BrowseName="1:powerState" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="1:PowerStateType">
        <DisplayName>powerState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1023" BrowseName="1:bandInFocus" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="1:BandType">
        <DisplayName>bandInFocus</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1024" BrowseName="1:b1LnaHPowerState" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>b1LnaHPowerState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1025" BrowseName="1:b1LnaVPowerState" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>b1LnaVPowerState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1026" BrowseName="1:b2LnaHPowerState" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>b2LnaHPowerState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1027" BrowseName="1:b2LnaVPowerState" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>b2LnaVPowerState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1028" BrowseName="1:b3LnaPowerState" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>b3LnaPowerState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1029" BrowseName="1:b4LnaPowerState" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>b4LnaPowerState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1030" BrowseName="1:b5aLnaPowerState" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>b5aLnaPowerState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1031" BrowseName="1:b5bLnaPowerState" ParentNodeId="ns=1;i=1013" AccessLevel="3" UserAccessLevel="3" MinimumSamplingInterval="50" DataType="Boolean">
        <DisplayName>b5bLnaPowerState</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1032" BrowseName="1:lastRefusal" ParentNodeId="ns=1;i=1013" MinimumSamplingInterval="50" DataType="String">
        <DisplayName>lastRefusal</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
<!--Object - 1:Status }}}} -->
<!--Object - 1:Commands {{{{ -->
    <UAObject NodeId="ns=1;i=1033" BrowseName="1:Commands" ParentNodeId="ns=1;i=1012">
        <DisplayName>Commands</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=58</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1034</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1037</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1040</Reference>
        </References>
    </UAObject>
    <UAMethod NodeId="ns=1;i=1034" BrowseName="1:SetOperateMode" ParentNodeId="ns=1;i=1033">
        <DisplayName>SetOperateMode</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1035</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1036</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1035" BrowseName="InputArguments" ParentNodeId="ns=1;i=1034" ValueRank="1" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:SetOperateMode</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd"/>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1036" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1034" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:SetOperateMode</Description>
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
    <UAMethod NodeId="ns=1;i=1037" BrowseName="1:SetStandbyLPMode" ParentNodeId="ns=1;i=1033">
        <DisplayName>SetStandbyLPMode</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1038</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1039</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1038" BrowseName="InputArguments" ParentNodeId="ns=1;i=1037" ValueRank="1" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:SetStandbyLPMode</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd"/>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1039" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1037" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:SetStandbyLPMode</Description>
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
    <UAMethod NodeId="ns=1;i=1040" BrowseName="1:SetMaintenanceMode" ParentNodeId="ns=1;i=1033">
        <DisplayName>SetMaintenanceMode</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1041</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1042</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1041" BrowseName="InputArguments" ParentNodeId="ns=1;i=1040" ValueRank="1" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:SetMaintenanceMode</Description>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=68</Reference>
            <Reference ReferenceType="HasModellingRule">i=78</Reference>
        </References>
        <Value>
            <ListOfExtensionObject xmlns="http://opcfoundation.org/UA/2008/02/Types.xsd"/>
        </Value>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1042" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1040" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:SetMaintenanceMode</Description>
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
<!--Object - 1:SPF }}}} -->
</UANodeSet>