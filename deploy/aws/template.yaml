AWSTemplateFormatVersion: '2010-09-09'
Transform: AWS::Serverless-2016-10-31
Description: A dishflow worker that Temporal invokes when there is work

Parameters:
  BuildId:
    Type: String
    Description: The Worker Deployment Version. Give each release its own.
  TemporalAddress:
    Type: String
    Description: host:port
  TemporalNamespace:
    Type: String
  TemporalApiKeySecret:
    Type: String
    Default: ''
    Description: The Secrets Manager secret that holds Temporal's API key, if it takes one
  MutualTls:
    Type: String
    Default: 'false'
    AllowedValues: ['true', 'false']
    Description: Whether the zip was built with --tls
  Architecture:
    Type: String
    Default: x86_64
    AllowedValues: [x86_64, arm64]
    Description: The --arch that the zip was built with
  DishPasswordSecret:
    Type: String
    Default: ''
    Description: The secret that holds the password which the site file names as DISH_PASSWORD, if it names one
  TemporalPrincipal:
    Type: CommaDelimitedList
    Default: arn:aws:iam::902542641901:role/wci-lambda-invoke,arn:aws:iam::160190466495:role/wci-lambda-invoke,arn:aws:iam::819232936619:role/wci-lambda-invoke,arn:aws:iam::829909441867:role/wci-lambda-invoke,arn:aws:iam::354116250941:role/wci-lambda-invoke
    Description: The IAM roles as which Temporal's servers run. These are Temporal Cloud's; a self-hosted cluster gives its own.
  TemporalExternalId:
    Type: String
    NoEcho: true
    MinLength: 5
    MaxLength: 45
  TaskQueue:
    Type: String
    Default: dishflow
  Vpc:
    Type: AWS::EC2::VPC::Id
  Subnets:
    Type: List<AWS::EC2::Subnet::Id>
    Description: Private subnets with routes to the dishes, Temporal and S3
  DishNetwork:
    Type: String
    Description: The CIDR block of the dishes
  TemporalNetwork:
    Type: String
    Default: 0.0.0.0/0

Conditions:
  HasApiKey: !Not [!Equals [!Ref TemporalApiKeySecret, '']]
  HasMutualTls: !Equals [!Ref MutualTls, 'true']
  HasDishPassword: !Not [!Equals [!Ref DishPasswordSecret, '']]

Resources:
  Tables:
    Type: AWS::S3::Bucket
    DeletionPolicy: Retain
    UpdateReplacePolicy: Retain
    Properties:
      PublicAccessBlockConfiguration:
        {
          BlockPublicAcls: true,
          BlockPublicPolicy: true,
          IgnorePublicAcls: true,
          RestrictPublicBuckets: true,
        }

  Egress:
    Type: AWS::EC2::SecurityGroup
    Properties:
      GroupDescription: dishflow reaches the dishes, Temporal and S3, and takes no connections
      VpcId: !Ref Vpc
      SecurityGroupEgress:
        - {
            Description: OPC UA,
            IpProtocol: tcp,
            FromPort: 4840,
            ToPort: 4843,
            CidrIp: !Ref DishNetwork,
          }
        - {
            Description: Temporal,
            IpProtocol: tcp,
            FromPort: 7233,
            ToPort: 7233,
            CidrIp: !Ref TemporalNetwork,
          }
        - { Description: S3, IpProtocol: tcp, FromPort: 443, ToPort: 443, CidrIp: 0.0.0.0/0 }

  Worker:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: ../../build/lambda.zip
      Handler: dist/worker/lambda.handler
      Runtime: nodejs22.x
      Architectures: [!Ref Architecture]
      # Each build gets a version that never changes, and the earlier ones are kept to go back to.
      AutoPublishAlias: latest
      AutoPublishAliasAllProperties: true
      # Lambda gives processor time in proportion to memory.
      MemorySize: 3008
      Timeout: 120
      # Each instance opens a session with every controller that it uses, and a PLC allows few.
      ReservedConcurrentExecutions: 3
      EventInvokeConfig: { MaximumRetryAttempts: 0, MaximumEventAgeInSeconds: 180 }
      VpcConfig:
        SecurityGroupIds: [!Ref Egress]
        SubnetIds: !Ref Subnets
      Policies:
        - S3ReadPolicy: { BucketName: !Ref Tables }
        - S3WritePolicy: { BucketName: !Ref Tables }
      Environment:
        Variables:
          DISHFLOW_BUILD_ID: !Ref BuildId
          DISHFLOW_SITE: /var/task/site.json
          DISHFLOW_STORE: !Sub s3://${Tables}/tables
          DISHFLOW_TASK_QUEUE: !Ref TaskQueue
          TEMPORAL_ADDRESS: !Ref TemporalAddress
          TEMPORAL_NAMESPACE: !Ref TemporalNamespace
          TEMPORAL_API_KEY:
            !If [
              HasApiKey,
              !Sub '{{resolve:secretsmanager:${TemporalApiKeySecret}}}',
              !Ref 'AWS::NoValue',
            ]
          TEMPORAL_TLS_CLIENT_CERT_PATH:
            !If [HasMutualTls, /var/task/tls/client.pem, !Ref 'AWS::NoValue']
          TEMPORAL_TLS_CLIENT_KEY_PATH:
            !If [HasMutualTls, /var/task/tls/client.key, !Ref 'AWS::NoValue']
          TEMPORAL_TLS_SERVER_CA_CERT_PATH:
            !If [HasMutualTls, /var/task/tls/ca.pem, !Ref 'AWS::NoValue']
          DISH_PASSWORD:
            !If [
              HasDishPassword,
              !Sub '{{resolve:secretsmanager:${DishPasswordSecret}}}',
              !Ref 'AWS::NoValue',
            ]

  Invoker:
    Type: AWS::IAM::Role
    Properties:
      AssumeRolePolicyDocument:
        Version: '2012-10-17'
        Statement:
          - Effect: Allow
            Principal: { AWS: !Ref TemporalPrincipal }
            Action: sts:AssumeRole
            Condition: { StringEquals: { 'sts:ExternalId': !Ref TemporalExternalId } }
      Policies:
        - PolicyName: invoke-the-worker
          PolicyDocument:
            Version: '2012-10-17'
            Statement:
              - {
                  Effect: Allow,
                  Action: ['lambda:InvokeFunction', 'lambda:GetFunction'],
                  Resource: [!GetAtt Worker.Arn, !Sub '${Worker.Arn}:*'],
                }

Outputs:
  FunctionArn: { Value: !GetAtt Worker.Arn }
  VersionArn: { Value: !Ref Worker.Version, Description: Give this one to Temporal }
  InvokerRoleArn: { Value: !GetAtt Invoker.Arn }
  TableStore: { Value: !Sub 's3://${Tables}/tables' }
