<?xml version="1.0"?>
<UANodeSet xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:uax="http://opcfoundation.org/UA/2008/02/Types.xsd" xmlns="http://opcfoundation.org/UA/2011/03/UANodeSet.xsd" xmlns:ns1="urn:dishflow:b5dc/Type.xsd">
    <NamespaceUris>
        <Uri>urn:dishflow:b5dc</Uri>
    </NamespaceUris>
    <Models>
        <Model ModelUri="urn:dishflow:b5dc" Version="1.0.0" PublicationDate="2026-12-01T00:00:00Z">
            <RequiredModel ModelUri="http://opcfoundation.org/UA/" Version="1.04" PublicationDate="2017-11-22T00:00:00Z"/>
        </Model>
    </Models>
    <Aliases>
        <Alias Alias="1:PllLockType">ns=1;i=1002</Alias>
        <Alias Alias="Argument">i=296</Alias>
        <Alias Alias="Double">i=11</Alias>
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
    <UADataType NodeId="ns=1;i=1002" BrowseName="1:PllLockType">
        <DisplayName>PllLockType</DisplayName>
        <References>
            <Reference ReferenceType="HasSubtype" IsForward="false">i=29</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1003</Reference>
        </References>
        <Definition Name="1:PllLockType">
            <Field Name="LOCKED" Value="0"/>
            <Field Name="LOCKED_WITH_LOSS_DETECTED" Value="1"/>
            <Field Name="NOT_LOCKED" Value="2"/>
            <Field Name="NOT_LOCKED_WITH_LOSS_DETECTED" Value="3"/>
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
                                <Text>LOCKED</Text>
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
                                <Text>LOCKED_WITH_LOSS_DETECTED</Text>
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
                                <Text>NOT_LOCKED</Text>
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
                                <Text>NOT_LOCKED_WITH_LOSS_DETECTED</Text>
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
<!--Object - 1:B5DC {{{{ -->
    <UAObject NodeId="ns=1;i=1004" BrowseName="1:B5DC">
        <DisplayName>B5DC</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=58</Reference>
            <Reference ReferenceType="Organizes" IsForward="false">i=85</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1005</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1018</Reference>
        </References>
    </UAObject>
<!--Object - 1:Status {{{{ -->
    <UAObject NodeId="ns=1;i=1005" BrowseName="1:Status" ParentNodeId="ns=1;i=1004">
        <DisplayName>Status</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=58</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1006</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1007</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1008</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1009</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1010</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1011</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1012</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1013</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1014</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1015</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1016</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1017</Reference>
        </References>
    </UAObject>
    <UAVariable NodeId="ns=1;i=1006" BrowseName="1:rfcmFrequency" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>rfcmFrequency</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1007" BrowseName="1:rfcmHAttenuation" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>rfcmHAttenuation</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1008" BrowseName="1:rfcmVAttenuation" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>rfcmVAttenuation</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1009" BrowseName="1:rfcmPllLock" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="1:PllLockType">
        <DisplayName>rfcmPllLock</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1010" BrowseName="1:clkPhotodiodeCurrent" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>clkPhotodiodeCurrent</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1011" BrowseName="1:hPolRfPowerIn" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>hPolRfPowerIn</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1012" BrowseName="1:hPolRfPowerOut" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>hPolRfPowerOut</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1013" BrowseName="1:vPolRfPowerIn" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>vPolRfPowerIn</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1014" BrowseName="1:vPolRfPowerOut" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>vPolRfPowerOut</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1015" BrowseName="1:rfTemperature" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>rfTemperature</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1016" BrowseName="1:rfcmPsuPcbTemperature" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="Double">
        <DisplayName>rfcmPsuPcbTemperature</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
    <UAVariable NodeId="ns=1;i=1017" BrowseName="1:lastRefusal" ParentNodeId="ns=1;i=1005" MinimumSamplingInterval="50" DataType="String">
        <DisplayName>lastRefusal</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=63</Reference>
        </References>
    </UAVariable>
<!--Object - 1:Status }}}} -->
<!--Object - 1:Commands {{{{ -->
    <UAObject NodeId="ns=1;i=1018" BrowseName="1:Commands" ParentNodeId="ns=1;i=1004">
        <DisplayName>Commands</DisplayName>
        <References>
            <Reference ReferenceType="HasTypeDefinition">i=58</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1019</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1022</Reference>
            <Reference ReferenceType="HasComponent">ns=1;i=1025</Reference>
        </References>
    </UAObject>
    <UAMethod NodeId="ns=1;i=1019" BrowseName="1:SetFrequency" ParentNodeId="ns=1;i=1018">
        <DisplayName>SetFrequency</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1020</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1021</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1020" BrowseName="InputArguments" ParentNodeId="ns=1;i=1019" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:SetFrequency</Description>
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
                            <Name>Frequency</Name>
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
    <UAVariable NodeId="ns=1;i=1021" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1019" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:SetFrequency</Description>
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
    <UAMethod NodeId="ns=1;i=1022" BrowseName="1:SetHPolAttenuation" ParentNodeId="ns=1;i=1018">
        <DisplayName>SetHPolAttenuation</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1023</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1024</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1023" BrowseName="InputArguments" ParentNodeId="ns=1;i=1022" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:SetHPolAttenuation</Description>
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
                            <Name>Decibels</Name>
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
    <UAVariable NodeId="ns=1;i=1024" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1022" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:SetHPolAttenuation</Description>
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
    <UAMethod NodeId="ns=1;i=1025" BrowseName="1:SetVPolAttenuation" ParentNodeId="ns=1;i=1018">
        <DisplayName>SetVPolAttenuation</DisplayName>
        <References>
            <Reference ReferenceType="HasProperty">ns=1;i=1026</Reference>
            <Reference ReferenceType="HasProperty">ns=1;i=1027</Reference>
        </References>
    </UAMethod>
    <UAVariable NodeId="ns=1;i=1026" BrowseName="InputArguments" ParentNodeId="ns=1;i=1025" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>InputArguments</DisplayName>
        <Description>the definition of the input argument of method 1:Commands.1:SetVPolAttenuation</Description>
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
                            <Name>Decibels</Name>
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
    <UAVariable NodeId="ns=1;i=1027" BrowseName="OutputArguments" ParentNodeId="ns=1;i=1025" ValueRank="1" ArrayDimensions="1" DataType="Argument">
        <DisplayName>OutputArguments</DisplayName>
        <Description>the definition of the output arguments of method 1:Commands.1:SetVPolAttenuation</Description>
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
<!--Object - 1:B5DC }}}} -->
</UANodeSet>